:- module(pyndr_bridge_invent,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../sets/survey', [fingerprint/3, telling_symbols/5]).
:- use_module(wire).

/** <module> What concept invention asks about a set of examples
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(fingerprints, [Store, Symbols], Fingerprints) :-
    findall(Fingerprint,
            ( member(-(Name, Arity, Kind), Symbols),
              Symbol =.. [Kind, Name, Arity],
              once(fingerprint(Store, Symbol, Fingerprint))
            ),
            Fingerprints).
request(telling_symbols, [Store, Wire, Classes, Count], Answer) :-
    wire_antecedent(Wire, Antecedent),
    telling_symbols(Store, Antecedent, Classes, Count, Pairs),
    findall([Name, Gain], member(Name-Gain, Pairs), Answer).
