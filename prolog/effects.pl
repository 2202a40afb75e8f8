:- module(pyndr_effects,
          [ ground_effects/5,           % +Effects, +Concepts, +State, -Share, -Literals
            changed_symbol/2            % +Effect, -Symbol
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(formula, [fitting_objects/5, formula_symbol/2, value/4]).

/** <module> The effects of an outcome in one state

These clauses define what an effect means. sets/outcomes.pl gives the same answers
for many examples at once. Restrictions and values are all read in the state before
the action.

| Effect                          | Does                                          |
| ------------------------------- | --------------------------------------------- |
| atom(Name, Args)                | makes the predicate true                      |
| compare(=, Function, Side)      | gives Function the value of Side, if it has one |
| not(Effect)                     | takes that fact away                          |
| every(X, Restriction, Effects)  | Effects, for each object X that fits          |
| one_of(X, Restriction, Effects) | Effects, for one of them at random, if any fits |

An outcome has at most one one_of/3, and no other effect holds it.
*/

%!  ground_effects(+Effects:list, +Concepts:list, +State, -Share:number, -Literals:list) is multi.
%
%   With the probability Share, Effects comes to the ground Literals.
%
%   ```
%   ?- new_state([way(a,b), way(a,c)], [], S),
%      ground_effects([one_of(X, [atom(way, [a, X])], [atom(at, [X])])], [], S, P, Literals).
%   P = 0.5, Literals = [atom(at, [b])] ;
%   P = 0.5, Literals = [atom(at, [c])].
%   ```

ground_effects(Effects, Concepts, State, Share, Literals) :-
    chosen(Effects, Concepts, State, Share, Certain),
    findall(Literal, ( member(Effect, Certain), literal(Effect, Concepts, State, Literal) ), Literals).

chosen(Effects, Concepts, State, Share, Certain) :-
    (   append(Before, [one_of(X, Restriction, Inner)|After], Effects)
    ->  fitting_objects(X, Restriction, Concepts, State, Objects),
        length(Objects, Count),
        Share is 1.0/max(Count, 1),
        findall(Inner, member(X, Objects), Choices),
        ( Choices == [] -> Choice = [] ; member(Choice, Choices) ),
        append(Choice, After, Rest),
        append(Before, Rest, Certain)
    ;   Share-Certain = 1.0-Effects
    ).

literal(atom(Name, Args), _, _, atom(Name, Args)).
literal(compare(=, Function, Side), Concepts, State, compare(=, Function, term(Value))) :-
    once(value(Side, Concepts, State, Value)).
literal(not(Effect), Concepts, State, not(Literal)) :-
    literal(Effect, Concepts, State, Literal).
literal(every(X, Restriction, Effects), Concepts, State, Literal) :-
    fitting_objects(X, Restriction, Concepts, State, Objects),
    member(Effect, Effects),
    member(X, Objects),
    literal(Effect, Concepts, State, Literal).

%!  changed_symbol(+Effect, -Symbol) is nondet.
%
%   Effect may change Symbol, and does not merely read it.

changed_symbol(Effect, Symbol) :-
    (   ( Effect = every(_, _, Parts) ; Effect = one_of(_, _, Parts) )
    ->  member(Part, Parts),
        changed_symbol(Part, Symbol)
    ;   once(formula_symbol(Effect, First)),
        Symbol = First
    ).
