:- module(pyndr_assignments,
          [ assignments/6               % +Store, +Env, :Lift, +Function, +Rows, -Pairs
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(assoc), [get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../numbers', [calculate/3]).
:- use_module('../sets/bits', [merge_pairs/2]).
:- use_module('../sets/formula', [relation_row/4]).
:- use_module('../sets/literals', [keyed/4]).
:- use_module('../sets/outcomes', [ground_effect/5]).
:- use_module('../sets/store').
:- set_prolog_flag(optimise, true).
:- meta_predicate assignments(+, +, 4, +, +, -).

/** <module> How a function's new values follow from the state before

The paper writes each new value as a constant, so a counter needs an outcome for every
value. Here one change suggests a few assignments that would give it. The one that
gives the most changes is kept, and the rest of the changes are treated likewise.

A _row_ is (Args-Value)-Set: in the examples Set, the function gets Value at Args.
*/

% Any assignment fits one change, and two may agree by luck.
least_examples(3).
% After this many changes that suggest nothing, the rest are taken to follow no rule either.
patience(4).
% More constants than this, each with an outcome of its own, are noise to a reader too.
most_constants(32).

%!  assignments(+Store, +Env, :Lift, +Function, +Rows:list, -Pairs:list(pair)) is det.
%
%   Pairs holds Effect-Set, where Effect assigns to Function or is `inexpressible`.
%   call(Lift, Tuple, Terms, Within, Set) puts terms for the elements of a tuple.

assignments(Store, Env, Lift, Function, Rows, Pairs) :-
    patience(Tries),
    explain(Rows, Tries, at(Store, Env, Lift, Function), Found, Left),
    findall(compare(=, Function, term(N))-Set, member((_-n(N))-Set, Left), Each),
    merge_pairs(Each, Constants),
    length(Constants, Count),
    most_constants(Most),
    findall(Effect-Set,
            (   member(Effect-Set, Found)
            ;   member(Constant-Set, Constants),
                ( Count =< Most -> Effect = Constant ; Effect = inexpressible )
            ),
            Pairs).

explain([Row|Rows], Tries, At, Found, Left) :-
    Tries > 0,
    !,
    findall(Count-(Effect-Matched),
            ( suggested(At, Row, Effect),
              matched(At, Effect, [Row|Rows], Matched),
              foldl(add_size, Matched, 0, Count),
              least_examples(Least),
              Count >= Least
            ),
            Rated),
    (   sort(1, @>=, Rated, [_-(Effect-Matched)|_])
    ->  findall(Effect-Set, ( member(_-Set, Matched), Set =\= 0 ), Found, More),
        without([Row|Rows], Matched, Rest),
        explain(Rest, Tries, At, More, Left)
    ;   Fewer is Tries - 1,
        Left = [Row|Others],
        explain(Rows, Fewer, At, Found, Others)
    ).
explain(Rows, _, _, [], Rows).

add_size(_-Set, Count0, Count) :-
    Count is Count0 + popcount(Set).

without([], [], []).
without([Key-Set|Rows], [_-Taken|Matched], Rest) :-
    Part is Set xor Taken,
    ( Part =:= 0 -> Rest = Others ; Rest = [Key-Part|Others] ),
    without(Rows, Matched, Others).

% The assignments that give the first change of a row, the plainest first.
suggested(at(Store, _, Lift, Function), (Args-n(New))-Set, compare(=, Function, Side)) :-
    Example is 1 << lsb(Set),
    Function = apply(Name, _),
    findall(Old, value_in(Store, Example, Name, Args, Old), Olds),
    (   Side = term(New)
    ;   member(Old, Olds),
        ( New > Old -> Op-High-Low = (+)-New-Old ; Op-High-Low = (-)-Old-New ),
        calculate(-, [High, Low], Step),
        Side = arithmetic(Op, [Function, term(Step)])
    ;   value_in(Store, Example, OtherName, Elements, Value),
        (   Value == New,
            Side = Other
        ;   member(Old, Olds),
            member(Op, [+, -]),
            calculate(Op, [Old, Value], New),
            Side = arithmetic(Op, [Function, Other])
        ),
        call(Lift, Elements, Terms, Example, _),
        \+ memberchk(unnamed(_), Terms),
        Other = apply(OtherName, Terms)
    ).

value_in(Store, Example, Name, Args, Value) :-
    Symbol = function(Name, Arity),
    primitive_symbol(Store, Symbol),
    length(Args, Arity),
    append(Args, [n(Value)], Tuple),
    relation_row(Store, Symbol, Tuple, Set),
    Set /\ Example =\= 0.

% For each of Rows, the examples in which Effect gives its value.
matched(at(Store, Env, _, _), Effect, Rows, Matched) :-
    keyed(Effect, Env, _, Keyed),
    term_variables(Keyed, Quantified),
    foldl(for_every, Quantified, Keyed, Closed),
    findall((Args-Value)-Set, ground_effect(Closed, Store, add, place(_, Args)-Value, Set), Pairs),
    merge_pairs(Pairs, Merged),
    list_to_assoc(Merged, Given),
    findall(Key-Both,
            ( member(Key-Set, Rows),
              ( get_assoc(Key, Given, Gives) -> Both is Set /\ Gives ; Both = 0 )
            ),
            Matched).

for_every(Variable, Effect, every(Variable, [], [Effect])).
