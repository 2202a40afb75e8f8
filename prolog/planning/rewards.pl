:- module(pyndr_rewards,
          [ expression_concepts/3,      % +Expression, -Tree, -Concepts
            expression_values/4         % +Tree, +Store, +All, -Values
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2]).
:- use_module('../sets/bits', [merge_pairs/2, union_of/2]).
:- use_module(frontier, [frontier_solution/4, solution_concept/4]).
:- set_prolog_flag(optimise, true).

/** <module> The value of a reward or a goal in every state of a frontier

| Expression                     | Value                                          |
| ------------------------------ | ---------------------------------------------- |
| number(N)                      | N                                              |
| truth(Formula)                 | 1 if Formula has a solution, and otherwise 0   |
| aggregate(How, Value, Formula) | the `sum`, `mean`, `max` or `min` of the numbers that the solutions of Formula give Value, or 0 if there are none |
| arithmetic(Op, Left, Right)    | Op is `+`, `-`, `*` or `/`. Dividing by 0 gives 0. |
*/

%!  expression_concepts(+Expression, -Tree, -Concepts:list) is det.
%
%   Tree is Expression with the name of one of Concepts for each formula.

expression_concepts(Expression, Tree, Concepts) :-
    phrase(tree(Expression, reward(top), Tree), Concepts).

tree(number(N), _, number(N)) -->
    [].
tree(truth(Formula), Name, truth(Name)) -->
    { solution_concept(Name, true, Formula, Concept) },
    [Concept].
tree(aggregate(How, Value, Formula), Name, aggregate(How, Name)) -->
    { term_variables(Formula, Variables),
      solution_concept(Name, Value-Variables, Formula, Concept)
    },
    [Concept].
tree(arithmetic(Op, Left, Right), Name, arithmetic(Op, L, R)) -->
    tree(Left, left(Name), L),
    tree(Right, right(Name), R).

%!  expression_values(+Tree, +Store, +All:integer, -Values:list(pair)) is det.
%
%   Values holds Number-Set, and its sets divide the states All between them.

expression_values(number(N), _, All, [N-All]).
expression_values(truth(Name), Store, All, [1-True, 0-False]) :-
    findall(Set, frontier_solution(Store, Name, _, Set), Sets),
    union_of(Sets, True),
    False is All xor True.
expression_values(aggregate(How, Name), Store, All, Values) :-
    findall(N-Set, frontier_solution(Store, Name, n(N)-_, Set), Solutions),
    foldl(take_in(How), Solutions, [none-All], Totals),
    findall(Value-Set, ( member(Total-Set, Totals), total_value(Total, Value) ), Values).
expression_values(arithmetic(Op, Left, Right), Store, All, Values) :-
    expression_values(Left, Store, All, Lefts),
    expression_values(Right, Store, All, Rights),
    findall(Value-Set,
            ( member(L-A, Lefts),
              member(R-B, Rights),
              Set is A /\ B,
              Set =\= 0,
              arithmetic(Op, L, R, Value)
            ),
            Pairs),
    merge_pairs(Pairs, Values).

take_in(How, N-Solved, Totals0, Totals) :-
    split(Totals0, How, N, Solved, Pairs),
    merge_pairs(Pairs, Totals).

split([], _, _, _, []).
split([Total-Set|Totals], How, N, Solved, Pairs) :-
    In is Set /\ Solved,
    (   In =:= 0
    ->  Pairs = [Total-Set|Rest]
    ;   add(How, Total, N, More),
        Out is Set xor In,
        ( Out =:= 0 -> Pairs = [More-In|Rest] ; Pairs = [More-In, Total-Out|Rest] )
    ),
    split(Totals, How, N, Solved, Rest).

% A total is Sum/Count. Count stays 1 for all but a mean, so one division ends them all.
add(_, none, N, N/1) :- !.
add(sum, A/1, N, B/1) :- B is A + N.
add(max, A/1, N, B/1) :- B is max(A, N).
add(min, A/1, N, B/1) :- B is min(A, N).
add(mean, A/K, N, B/L) :- B is A + N, L is K + 1.

total_value(none, 0).
total_value(Sum/Count, Value) :- arithmetic(/, Sum, Count, Value).

arithmetic(+, L, R, Value) :- Value is L + R.
arithmetic(-, L, R, Value) :- Value is L - R.
arithmetic(*, L, R, Value) :- Value is L * R.
arithmetic(/, L, R, Value) :- ( R =:= 0 -> Value = 0 ; Value is float(L) / R ).
