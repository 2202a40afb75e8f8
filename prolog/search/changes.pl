:- module(pyndr_changes,
          [ changed_examples/2,         % +Store, -Set
            changes_by_name/2,          % +Store, -Pairs
            is_frequent/2,              % +Store, +Count
            role_grid/3,                % +Store, ?Role, -Grid
            unnamed_objects/3,          % +Store, +Env, -Grid
            changed_object/5,           % +Store, +Env, +Example, -Slot, -Alike
            substitution/6              % +Store, +Env, +Quantifiers, +Set, -Substitution, -Unnamed
          ]).
:- autoload(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [last/2, member/2, nth0/3, reverse/2]).
:- use_module(library(occurs), [contains_term/2]).
:- use_module('../sets/bits').
:- use_module('../sets/literals', [key_grid/3]).
:- use_module('../sets/rules', [restriction_grid/4]).
:- use_module('../sets/store').
:- set_prolog_flag(optimise, true).

/** <module> Which objects changed in the examples, and which of them have variables

A _substitution_ says which object each variable names in each example: it is an
environment (see sets/literals.pl), earliest first.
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

%!  is_frequent(+Store, +Count) is semidet.
%
%   Count is at least 20 examples, or else 3 and 4% of the changes. Only so frequent a change
%   is described with a name, a chain or a quantifier, since those could describe any accident.

is_frequent(Store, Count) :-
    changed_examples(Store, Changed),
    Count >= max(3, min(20, 0.04*popcount(Changed))).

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

%!  changed_object(+Store, +Env, +Example:integer, -Slot:integer, -Alike:integer) is nondet.
%
%   The object in Slot changes in Example and has no variable. The grid Alike picks the
%   objects of all examples that change as it does.

changed_object(Store, Env, Example, Slot, Alike) :-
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

%!  substitution(+Store, +Env, +Quantifiers:list, +Set:integer, -Substitution,
%!               -Unnamed:integer) is det.
%
%   Substitution is the part of Env that outcomes use in the examples Set: the
%   action's variables, each deictic variable that is the first to name some changed
%   object, and those that Quantifiers or arithmetic may need. Rules with one
%   substitution share their outcomes. In the examples Unnamed of Set, some changed
%   object has no variable.

substitution(Store, Env, Quantifiers, Set, Substitution, Unnamed) :-
    role_grid(Store, _, Changed),
    store_shape(Store, Shape),
    spread(Shape, Set, Mask),
    ToName is Changed /\ Mask,
    reverse(Env, InOrder),
    ( changes_numbers(Store) -> Needed = Env ; Needed = Quantifiers ),
    useful_variables(InOrder, Store, Needed, ToName, Substitution, Nameless),
    foldl(without_quantified(Store, Env), Quantifiers, Nameless, Left),
    occupied(Shape, Left, Unnamed).

changes_numbers(Store) :-
    remember(Store, changes_numbers, Count,
             aggregate_all(count, ( effect(Store, add, _, Tuple, _), last(Tuple, n(_)) ), Count)),
    Count > 0,
    store_option(Store, wider).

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
without_quantified(Store, Env, Quantifier, Grid0, Grid) :-
    Quantifier =.. [_, Variable, Restriction, _],
    restriction_grid(Store, Env, reference(Variable, Restriction), Fitting),
    role_grid(Store, role(add, _, _), Added),
    Grid is Grid0 /\ \Fitting /\ Added.
