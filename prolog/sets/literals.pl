:- module(pyndr_set_literals,
          [ literal_bits/5,             % +Store, +Env, +Focus, +Literal, -Bits
            value_bits/5,               % +Store, +Env, +Focus, +Function, -Table
            compared/4,                 % +Op, +Lefts, +Rights, -Bits
            all_bits/3,                 % +Store, +Focus, -Bits
            keyed/4,                    % +Term, +Env, ?Others, -Keyed
            key_grid/3                  % +Store, +Key, -Grid
          ]).
:- use_module(library(lists), [member/2]).
:- use_module('../formula', [over_objects/3]).
:- use_module(bits).
:- use_module(formula, [solution/3]).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> A cache of where each literal of a rule holds

formula.pl solves a literal once, and all rules that have it share the result.

Here a rule's variables are ground terms '$VAR'(N). An _environment_ is a list of
Variable-Key pairs (see store.pl), the latest variable first. The _focus_ says
where a literal stands. In the `context` it yields the set of examples in which it
holds. In the restriction of a variable, the focus is that variable, and it yields
the grid of the objects that would satisfy it.

The bits say nothing about examples in which a variable has no object; rules.pl
masks those out.
*/

%!  literal_bits(+Store, +Env, +Focus, +Literal, -Bits:integer) is det.

literal_bits(Store, Env, Focus, not(Literal), Bits) :-
    !,
    literal_bits(Store, Env, Focus, Literal, True),
    all_bits(Store, Focus, All),
    Bits is All xor True.
literal_bits(Store, Env, Focus, compare(Op, Left, Right), Bits) :-
    Left-Right = apply(_, _)-apply(_, _),
    !,
    value_bits(Store, Env, Focus, Left, Lefts),
    value_bits(Store, Env, Focus, Right, Rights),
    compared(Op, Lefts, Rights, Bits).
literal_bits(Store, Env, Focus, Literal, Bits) :-
    answers(Store, Env, Focus, true-Literal, Table),
    ( Table = [_-Bits] -> true ; Bits = 0 ).

%!  value_bits(+Store, +Env, +Focus, +Function, -Table:list(pair)) is det.
%
%   Table holds Element-Bits, in rising order, for each value of apply(Name, Args).

value_bits(Store, Env, Focus, Function, Table) :-
    answers(Store, Env, Focus, Value-compare(=, Function, term(Value)), Table).

%!  compared(+Op, +Lefts:list(pair), +Rights:list(pair), -Bits:integer) is det.
%
%   Op holds in Bits between two functions with these tables. Going through both in
%   order takes linear time, where trying each pair of real values would be quadratic.

compared(Op, Lefts, Rights, Bits) :-
    (   memberchk(Op-Converse, [(>)-(<), (>=)-(=<)])
    ->  compared(Converse, Rights, Lefts, Bits)
    ;   merged(Lefts, Rights, Op, 0, 0, Bits)
    ).

% Lower is where the left side is a number below the values that are still to come.
merged(_, [], _, _, Bits, Bits) :-
    !.
merged(Lefts, [Right-Set|Rights], Op, Lower, Bits0, Bits) :-
    (   Lefts = [Left-Part|Rest],
        Left @< Right
    ->  ( Left = n(_) -> Lower1 is Lower \/ Part ; Lower1 = Lower ),
        merged(Rest, [Right-Set|Rights], Op, Lower1, Bits0, Bits)
    ;   ( Lefts = [Right-Part|_] -> Equal = Part ; Equal = 0 ),
        (   Op == (=)
        ->  Holds = Equal
        ;   Right \= n(_)
        ->  Holds = 0
        ;   ( Op == (<) -> Holds = Lower ; Holds is Lower \/ Equal )
        ),
        Bits1 is Bits0 \/ (Holds /\ Set),
        merged(Lefts, Rights, Op, Lower, Bits1, Bits)
    ).

%!  all_bits(+Store, +Focus, -Bits:integer) is det.
%
%   Bits are those of a literal that is always true.

all_bits(Store, Focus, Bits) :-
    ( Focus == context -> all_examples(Store, Bits) ; all_objects(Store, Bits) ).

answers(Store, Env, Focus, Answer-Formula, Table) :-
    ( Focus == context -> Slot = 0 ; true ),
    keyed(Formula, Env, [Focus-Slot|_], Keyed),
    remember(Store, answers(Answer, Slot, Keyed), Table, table(Store, Answer, Slot, Keyed, Table)).

table(Store, Answer, Slot, Keyed, Table) :-
    store_shape(Store, shape(Size, _)),
    term_variables(Slot, Open),
    over_objects(Open, Keyed, Formula),
    findall(Answer-Bits, ( solution(Formula, Store, Set), Bits is Set << (Slot*Size) ), Pairs),
    merge_pairs(Pairs, Table).

%!  keyed(+Term, +Env, ?Others:list(pair), -Keyed) is det.
%
%   Keyed is Term with key(Key) for each variable of Env. Any other variable gets
%   its value from the partial list Others, or else becomes a Prolog variable.

keyed(Term, Env, Others, Keyed) :-
    (   \+ compound(Term)
    ->  Keyed = Term
    ;   Term = '$VAR'(_)
    ->  ( memberchk(Term-Key, Env) -> Keyed = key(Key) ; memberchk(Term-Keyed, Others) )
    ;   Term =.. [Functor|Parts],
        keyed_parts(Parts, Env, Others, KeyedParts),
        Keyed =.. [Functor|KeyedParts]
    ).

keyed_parts([], _, _, []).
keyed_parts([Part|Parts], Env, Others, [Keyed|Rest]) :-
    keyed(Part, Env, Others, Keyed),
    keyed_parts(Parts, Env, Others, Rest).

%!  key_grid(+Store, +Key, -Grid:integer) is det.
%
%   Grid picks the object that Key denotes in each example.

key_grid(Store, Key, Grid) :-
    remember(Store, key_grid(Key), Grid,
             ( denotation(Store, Key, Pairs),
               findall(Slot-Set, ( member(Slot-Set, Pairs), integer(Slot) ), Slots),
               store_shape(Store, Shape),
               pairs_grid(Shape, Slots, Grid)
             )).
