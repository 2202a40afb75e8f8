:- module(pyndr_held,
          [ hold/2,                     % +Term, -Key
            release/1,                  % +Key
            argument/2                  % +Given, -Argument
          ]).

/** <module> Terms that Python keeps by a key, such as a model

See `Held` in pyndr/engine/janus.py.
*/

:- dynamic held/2.

%!  hold(+Term, -Key:integer) is det.

hold(Term, Key) :-
    flag(pyndr_held, Key, Key + 1),
    assertz(held(Key, Term)).

%!  release(+Key:integer) is det.

release(Key) :-
    retractall(held(Key, _)).

%!  argument(+Given, -Argument) is det.
%
%   Argument is a copy of the term that Given stands for, or else Given itself.

argument(Given, Argument) :-
    (   is_dict(Given),
        get_dict(held, Given, Key)
    ->  once(held(Key, Argument))
    ;   Argument = Given
    ).
