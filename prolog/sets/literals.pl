:- module(pyndr_literals,
          [ literal_bits/4,             % +Store, +Env, +Literal, -Bits
            literal_row/4,              % +Literal, -Symbol, -Terms, -Test
            term_key/3,                 % +Env, +Term, -Key
            key_grid/3,                 % +Store, +Key, -Grid
            bind_keys/5,                % +Keys, +Store, -Things, +Within, -Set
            context_literals/4,         % +Store, +Env, +Constants, -Pairs
            restriction_literals/4,     % +Store, +Env, +Variable, -Pairs
            function_range/3,           % +Store, +Symbol, -Range
            shuns_an_integer/1,         % +Pair
            distinct_values/2           % +Pairs, -Distinct
          ]).
:- use_module(library(apply), [exclude/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, reverse/2]).
:- use_module('../formula', [compare_integers/3]).
:- use_module(bits).
:- use_module(concepts, [relation_goal/5]).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> The literals of a rule over a set of examples

Here a rule's variables are ground terms var(Index). An environment is a list of
Variable-Key pairs (see store.pl). The variable whose restriction is being
evaluated has the key `free`. A literal that mentions it yields a grid: the
objects that would satisfy it. Any other literal yields a set.

The bits say nothing about examples in which a variable has no object; cover.pl
masks those out. Results are remembered by key, so rules share them.
*/

%!  literal_bits(+Store, +Env, +Literal, -Bits) is det.
%
%   Bits is set(Set) or grid(Grid).

literal_bits(Store, Env, not(Literal), Bits) :-
    !,
    literal_bits(Store, Env, Literal, Positive),
    complement(Positive, Store, Bits).
literal_bits(Store, Env, Literal, Bits) :-
    literal_row(Literal, Symbol, Terms, Test),
    maplist(term_key(Env), Terms, Keys),
    (   Test = integer(Op, Bound)
    ->  value_table(Store, Symbol, Keys, Table),
        values_that(Op, Bound, Table, Raw)
    ;   matches(Store, Symbol, Keys, Raw)
    ),
    (   memberchk(free, Keys)
    ->  Bits = grid(Raw)
    ;   Bits = set(Raw)
    ).

complement(set(Set), Store, set(Rest)) :-
    all_examples(Store, All),
    Rest is All xor Set.
complement(grid(Grid), Store, grid(Rest)) :-
    all_objects(Store, All),
    Rest is All xor Grid.

%!  literal_row(+Literal, -Symbol, -Terms:list, -Test) is det.
%
%   The positive Literal asks for a row of Symbol. Test is integer(Op, Bound)
%   if it compares the value with an integer. Otherwise Test is `none`, and any
%   value is the last of Terms.

literal_row(atom(Name, Args), predicate(Name, Arity), Args, none) :-
    length(Args, Arity).
literal_row(compare(Op, apply(Name, Args), term(Value)), function(Name, Arity), Terms, Test) :-
    length(Args, Arity),
    (   integer(Value)
    ->  Terms = Args,
        Test = integer(Op, Value)
    ;   append(Args, [Value], Terms),
        Test = none
    ).

%!  term_key(+Env, +Term, -Key) is det.

term_key(Env, Term, Key) :-
    (   atomic(Term)
    ->  Key = constant(Term)
    ;   memberchk(Term-Key, Env)
    ).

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

%!  bind_keys(+Keys:list, +Store, -Things:list, +Within:integer, -Set:integer) is nondet.
%
%   Keys denote Things in the examples Set. Each `free` stays one variable.

bind_keys(Keys, Store, Things, Within, Set) :-
    choices(Keys, Store, _, Things, Choices),
    choose(Choices, Within, Set).

choices([], _, _, [], []).
choices([Key|Keys], Store, Free, [Thing|Things], Choices) :-
    (   Key == free
    ->  Thing = Free,
        Choices = Rest
    ;   denotation(Store, Key, Pairs),
        Choices = [Thing-Pairs|Rest]
    ),
    choices(Keys, Store, Free, Things, Rest).

choose([], Set, Set).
choose([Thing-Pairs|Choices], Within, Set) :-
    member(Thing-Part, Pairs),
    Set1 is Within /\ Part,
    Set1 =\= 0,
    choose(Choices, Set1, Set).

% Joins the keys with the rows that exist. Extra are the things after those of Keys.
join(Store, Symbol, Keys, Extra, Slot-Set) :-
    choices(Keys, Store, Slot, Bound, Choices),
    append(Bound, Extra, Things),
    relation_goal(Store, Symbol, Things, Row, Goal),
    Goal \== fail,
    (   memberchk(free, Keys)
    ->  true
    ;   Slot = 0
    ),
    choose(Choices, -1, Within),
    call(Goal),
    integer(Slot),
    Set is Within /\ Row,
    Set =\= 0.

matches(Store, Symbol, Keys, Bits) :-
    remember(Store, matches(Symbol, Keys), Bits,
             ( findall(Pair, join(Store, Symbol, Keys, [], Pair), Pairs),
               store_shape(Store, Shape),
               pairs_grid(Shape, Pairs, Bits)
             )).

% Table holds Integer-Bits, in rising order, for the values that the function takes at Keys.
value_table(Store, Symbol, Keys, Table) :-
    remember(Store, values(Symbol, Keys), Table,
             ( store_shape(Store, shape(Size, _)),
               findall(N-Bits,
                       ( join(Store, Symbol, Keys, [n(N)], Slot-Set),
                         Bits is Set << (Slot*Size)
                       ),
                       Pairs),
               merge_pairs(Pairs, Table)
             )).

values_that(Op, Bound, Table, Bits) :-
    findall(Part,
            ( member(N-Part, Table),
              (   Op == (=)
              ->  N =:= Bound
              ;   compare_integers(Op, N, Bound)
              )
            ),
            Parts),
    union_of(Parts, Bits).

%!  context_literals(+Store, +Env, +Constants:list, -Pairs:list(pair)) is det.
%
%   Pairs holds Literal-Set for the literals over the variables of Env and
%   Constants that are sometimes true and sometimes false, the positive first.

context_literals(Store, Env, Constants, Pairs) :-
    remember_in_language(
        Store, contexts(Env, Constants), Pairs,
        ( findall(Term, member(Term-_, Env), Latest),
          reverse(Latest, Variables),
          append(Variables, Constants, Terms),
          all_examples(Store, All),
          literals(Store, Env, Terms, any, All, Pairs)
        )).

%!  restriction_literals(+Store, +Env, +Variable, -Pairs:list(pair)) is det.
%
%   Pairs holds Literal-Grid for the literals over Variable and the variables
%   of Env that mention Variable. Of literals with one grid it has the first.

restriction_literals(Store, Env, Variable, Pairs) :-
    remember_in_language(
        Store, restrictions(Env, Variable), Pairs,
        ( findall(Term, member(Term-_, Env), Latest),
          reverse([Variable|Latest], Terms),
          all_objects(Store, All),
          literals(Store, [Variable-free|Env], Terms, Variable, All, Every),
          exclude(shuns_an_integer, Every, Sensible),
          distinct_values(Sensible, Pairs)
        )).

%!  shuns_an_integer(+Pair) is semidet.
%
%   The literal of Pair is like `height(X) \= 3`. It completes a split, but as a
%   condition by itself it serves only to single out examples.

shuns_an_integer(not(compare(=, _, term(Value)))-_) :-
    integer(Value).

literals(Store, Env, Terms, Needed, All, Pairs) :-
    findall(Literal-Bits,
            ( store_symbol(Store, Symbol),
              positive_literal(Symbol, Store, Env, Terms, Needed, Literal, Bits),
              Bits =\= 0,
              Bits =\= All
            ),
            Positive),
    findall(not(Literal)-Rest, ( member(Literal-Bits, Positive), Rest is All xor Bits ), Negative),
    append(Positive, Negative, Pairs).

positive_literal(predicate(Name, Arity), Store, Env, Terms, Needed, atom(Name, Args), Bits) :-
    arguments(Arity, Terms, Args),
    mentions(Args, Needed),
    maplist(term_key(Env), Args, Keys),
    matches(Store, predicate(Name, Arity), Keys, Bits).
positive_literal(function(Name, Arity), Store, Env, Terms, Needed, Literal, Bits) :-
    Symbol = function(Name, Arity),
    Literal = compare(Op, apply(Name, Args), term(Value)),
    function_range(Store, Symbol, Range),
    arguments(Arity, Terms, Args),
    maplist(term_key(Env), Args, Keys),
    (   mentions(Args, Needed),
        value_table(Store, Symbol, Keys, Table),
        integer_test(Table, Op, Value, Bits)
    ;   Op = (=),
        member(Kind, Range),
        (   Kind = symbol(Value)
        ;   Kind == object,
            member(Value, Terms)
        ),
        mentions([Value|Args], Needed),
        term_key(Env, Value, Key),
        append(Keys, [Key], Row),
        matches(Store, Symbol, Row, Bits)
    ).

% Inequalities come first: of literals that agree on the examples, they generalise best.
integer_test(Table, =<, Bound, Bits) :-
    running_union(Table, 0, Bound, Bits).
integer_test(Table, >=, Bound, Bits) :-
    reverse(Table, Falling),
    running_union(Falling, 0, Bound, Bits).
integer_test(Table, =, Value, Bits) :-
    member(Value-Bits, Table).

running_union([N-Part|Table], Bits0, Bound, Bits) :-
    Bits1 is Bits0 \/ Part,
    (   Bound = N,
        Bits = Bits1
    ;   running_union(Table, Bits1, Bound, Bits)
    ).

%!  function_range(+Store, +Symbol, -Range:list) is det.
%
%   Range holds n(Integer) and symbol(Name) for the values that the function
%   takes, and `object` if any value is one.

function_range(Store, function(Name, Arity), Range) :-
    remember(Store, range(Name, Arity), Range,
             ( length(Args, Arity),
               append(Args, [Value], Things),
               relation_goal(Store, function(Name, Arity), Things, _, Goal),
               findall(Kind,
                       ( Goal,
                         (   atom(Value)
                         ->  Kind = symbol(Value)
                         ;   integer(Value)
                         ->  Kind = object
                         ;   Kind = Value
                         )
                       ),
                       Kinds),
               sort(Kinds, Range)
             )).

arguments(0, _, []) :-
    !.
arguments(Arity, Terms, [Arg|Args]) :-
    Rest is Arity - 1,
    member(Arg, Terms),
    arguments(Rest, Terms, Args).

mentions(Args, Needed) :-
    (   Needed == any
    ->  true
    ;   memberchk(Needed, Args)
    ).

%!  distinct_values(+Pairs:list(pair), -Distinct:list(pair)) is det.
%
%   Keeps the first of the pairs that have one value, and keeps their order.

distinct_values(Pairs, Distinct) :-
    numbered(Pairs, 0, Numbered),
    sort(1, @<, Numbered, Unique),
    sort(2, @<, Unique, InOrder),
    findall(Key-Value, member(entry(Value, _, Key), InOrder), Distinct).

numbered([], _, []).
numbered([Key-Value|Pairs], N, [entry(Value, N, Key)|Entries]) :-
    Next is N + 1,
    numbered(Pairs, Next, Entries).
