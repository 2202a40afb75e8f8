:- module(pyndr_absence,
          [ absence_harm/4              % +Concept, +Missing, +Symbol, -Harm
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(syntax, [formula_node/2]).

/** <module> Whether a concept can do without a name that nothing defines

One file of concepts often serves several sets of examples, and some of them may
lack a predicate. It is then never true, and a concept such as

    all_painted :- forall(block(X), painted(X)).

still means what it says. Other concepts lose their meaning.
*/

%!  absence_harm(+Concept, +Missing:list(atom), +Symbol, -Harm) is det.
%
%   Concept mentions Symbol, whose name is one of Missing. Harm is `function`,
%   `closure` or `count` if Symbol is used as, or in, one of those; `true` or
%   `false` if Concept has that value in every state; and otherwise `none`.

absence_harm(_, _, function(_, _), function) :-
    !.
absence_harm(concept(_, Body), Missing, predicate(Name, _), Harm) :-
    (   formula_node(Body, Part),
        ( Part = closure(Name, _, _) ; Part = closure0(Name, _, _) )
    ->  Harm = closure
    ;   formula_node(Body, count(Counted, _)),
        fixed(Counted, Missing, false-Name)
    ->  Harm = count
    ;   fixed(Body, Missing, Value-Name)
    ->  Harm = Value
    ;   Harm = none
    ).

% Formula has Value in every state, and the absence of Name is among the reasons.
fixed(Formula, Missing, Value-Name) :-
    value(Missing, Formula, Value-Names),
    Value \== varies,
    memberchk(Name, Names).

value(Missing, Formula, Result) :-
    (   Formula = atom(Name, _),
        memberchk(Name, Missing)
    ->  Result = false-[Name]
    ;   ( Formula = not(Inner) ; Formula = forall(Inner, _) )
    ->  value(Missing, Inner, Value-Names),
        functor(Formula, Kind, _),
        (   memberchk(Kind-Value-Opposite, [not-true-false, not-false-true, forall-false-true])
        ->  Result = Opposite-Names
        ;   Result = varies-[]
        )
    ;   ( Formula = and(Parts), Decisive = false ; Formula = or(Parts), Decisive = true )
    ->  maplist(value(Missing), Parts, Results),
        combined(Results, Decisive, Result)
    ;   Result = varies-[]
    ).

combined(Results, Decisive, Value-Names) :-
    (   memberchk(Decisive-_, Results)
    ->  Value = Decisive
    ;   memberchk(varies-_, Results)
    ->  Value = varies
    ;   Results = [Value-_|_]
    ),
    findall(Name, ( member(Value-Reasons, Results), member(Name, Reasons) ), Names).
