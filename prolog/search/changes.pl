:- module(pyndr_changes,
          [ changed_examples/2,         % +Store, -Set
            changes_by_name/2,          % +Store, -Pairs
            changes_by_argument/3,      % +Store, +Antecedent, -Rows
            role_grid/3,                % +Store, ?Role, -Grid
            unnamed_objects/3,          % +Store, +Env, -Grid
            changing_alike/4,           % +Store, +Env, +Example, -Alike
            substitution/6              % +Store, +Env, +Ranges, +Set, -Substitution, -Unnamed
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [last/2, member/2, nth0/3, reverse/2, sum_list/2]).
:- use_module(library(occurs), [contains_term/2]).
:- use_module('../sets/bits').
:- use_module('../sets/literals', [key_grid/3]).
:- use_module('../sets/rules', [cover/4, restriction_grid/4]).
:- use_module('../sets/store').
:- set_prolog_flag(optimise, true).

/** <module> Which objects changed in the examples, and which of them have variables

A _substitution_ says which object each variable names in each example: it is an
environment (see sets/literals.pl), earliest first. A _range_ is an every/3 or a
one_of/3 with its effects left out: a set of objects that outcomes may act on.
*/

%!  changed_examples(+Store, -Set:integer) is det.

changed_examples(Store, Set) :-
    remember(Store, changed_examples, Set,
             ( findall(Part, effect(Store, _, _, _, Part), Parts),
               union_of(Parts, Set)
             )).

%!  changes_by_name(+Store, -Pairs:list(pair)) is det.
%
%   Pairs holds Name-Set for each predicate or function that changes, in the examples Set.

changes_by_name(Store, Pairs) :-
    findall(Name-Set, ( effect(Store, _, Symbol, _, Set), arg(1, Symbol, Name) ), All),
    merge_pairs(All, Pairs).

%!  changes_by_argument(+Store, +Antecedent, -Rows:list) is det.
%
%   Rows holds [Symbol, Position, Several, Objects, Facts]. In so many examples, several objects
%   that have no variable gain or lose Symbol at Position.
%   Over all examples, so many Objects stand there, in so many changed Facts.

changes_by_argument(Store, Antecedent, Rows) :-
    cover(Store, Antecedent, Env, _),
    unnamed_objects(Store, Env, Unnamed),
    store_shape(Store, Shape),
    findall(Sign-Symbol, effect(Store, Sign, Symbol, _, _), All),
    sort(All, Changing),
    findall([Symbol, Position, Several, Objects, Facts],
            ( member(Sign-Symbol, Changing),
              arg(2, Symbol, Arity),
              Last is Arity - 1,
              between(0, Last, Position),
              role_grid(Store, role(Sign, Symbol, Position), Grid),
              Others is Grid /\ Unnamed,
              occupied(Shape, Others, Some, One),
              Several is popcount(Some xor One),
              Objects is popcount(Grid),
              findall(Count, ( effect(Store, Sign, Symbol, _, Set), Count is popcount(Set) ), Counts),
              sum_list(Counts, Facts)
            ),
            Rows).

%!  role_grid(+Store, ?Role, -Grid:integer) is det.
%
%   Role is role(Sign, Symbol, Position). Grid picks the objects that stand at that
%   position of such an effect. With Role unbound, it picks all that change.

role_grid(Store, Role, Grid) :-
    remember(Store, role_grid(Role), Grid,
             ( findall(Slot-Set,
                       ( Role = role(Sign, Symbol, Position),
                         effect(Store, Sign, Symbol, Tuple, Set),
                         nth0(Position, Tuple, Slot),
                         integer(Slot)
                       ),
                       Pairs),
               store_shape(Store, Shape),
               pairs_grid(Shape, Pairs, Grid)
             )).

%!  unnamed_objects(+Store, +Env, -Grid:integer) is det.
%
%   Grid picks the objects that change and that no variable of Env names.

unnamed_objects(Store, Env, Grid) :-
    remember(Store, unnamed(Env), Grid,
             ( role_grid(Store, _, Changed),
               foldl(without_named(Store), Env, Changed, Grid)
             )).

without_named(Store, _-Key, Grid0, Grid) :-
    key_grid(Store, Key, Named),
    Grid is Grid0 /\ \Named.

%!  changing_alike(+Store, +Env, +Example:integer, -Alike:integer) is nondet.
%
%   Some object changes in Example and has no variable. The grid Alike picks the
%   objects of all examples that change as it does.

changing_alike(Store, Env, Example, Alike) :-
    store_shape(Store, Shape),
    unnamed_objects(Store, Env, Unnamed),
    grid_pairs(Shape, Unnamed, Slots),
    member(Slot-Set, Slots),
    getbit(Set, Example) =:= 1,
    findall(Grid,
            ( effect(Store, Sign, Symbol, Tuple, Shown),
              getbit(Shown, Example) =:= 1,
              nth0(Position, Tuple, Slot),
              role_grid(Store, role(Sign, Symbol, Position), Grid)
            ),
            [First|Others]),
    foldl(intersect, Others, First, Alike).

intersect(A, B, Both) :-
    Both is A /\ B.

%!  substitution(+Store, +Env, +Ranges:list, +Set:integer, -Substitution,
%!               -Unnamed:integer) is det.
%
%   Substitution is the part of Env that outcomes use in the examples Set: the
%   action's variables, each deictic variable that is the first to name some changed
%   object, and those that Ranges or arithmetic may need. Rules with one
%   substitution share their outcomes. In the examples Unnamed of Set, some changed
%   object has no variable.

substitution(Store, Env, Ranges, Set, Substitution, Unnamed) :-
    role_grid(Store, _, Changed),
    store_shape(Store, Shape),
    spread(Shape, Set, Mask),
    ToName is Changed /\ Mask,
    reverse(Env, InOrder),
    ( changes_numbers(Store) -> Needed = Env ; Needed = Ranges ),
    useful_variables(InOrder, Store, Needed, ToName, Substitution, Nameless),
    foldl(without_quantified(Store, Env), Ranges, Nameless, Left),
    occupied(Shape, Left, Unnamed).

changes_numbers(Store) :-
    store_option(Store, wider),
    effect(Store, add, function(_, _), Tuple, _),
    last(Tuple, n(_)),
    !.

useful_variables([], _, _, Left, [], Left).
useful_variables([Pair|Env], Store, Needed, Unnamed0, Useful, Left) :-
    without_named(Store, Pair, Unnamed0, Unnamed),
    (   Pair = Variable-picked(_),
        Unnamed =:= Unnamed0,
        \+ contains_term(Variable, Needed)
    ->  Useful = Rest
    ;   Useful = [Pair|Rest]
    ),
    useful_variables(Env, Store, Needed, Unnamed, Rest, Left).

% Inside a quantifier, what is only deleted needs no variable (see observed.pl).
without_quantified(Store, Env, Range, Grid0, Grid) :-
    Range =.. [_, Variable, Restriction, _],
    restriction_grid(Store, Env, reference(Variable, Restriction), Fitting),
    role_grid(Store, role(add, _, _), Added),
    Grid is Grid0 /\ \Fitting /\ Added.
