:- module(pyndr_cover,
          [ cover/4,                    % +Store, +Antecedent, -Env, -Set
            bind_action/4,              % +Store, +Args, -Env, -Set
            bind_references/6,          % +References, +Store, +Env0, -Env, +Set0, -Set
            candidates/4,               % +Store, +Env, +Reference, -Grid
            pick/4,                     % +Store, +Grid, -Key, -Set
            naming/4,                   % +Store, +Env, +Set, -Naming
            naming/5,                   % +Store, +Env, +Set, -Naming, -Unnamed
            unnamed_objects/3,          % +Store, +Env, -Grid
            changed_examples/2          % +Store, -Set
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [member/2, reverse/2]).
:- use_module(bits).
:- use_module(literals).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> Which examples a rule covers

This mirrors covers/4 of rules.pl. An antecedent is what comes before a rule's
arrow: antecedent(Args, References, Context). An environment lists the latest
variable first.
*/

%!  cover(+Store, +Antecedent, -Env, -Set:integer) is det.

cover(Store, antecedent(Args, References, Context), Env, Set) :-
    bind_action(Store, Args, Env0, Matching),
    bind_references(References, Store, Env0, Env, Matching, Referring),
    foldl(require(Store, Env), Context, Referring, Set).

require(Store, Env, Literal, Set0, Set) :-
    literal_bits(Store, Env, Literal, set(True)),
    Set is Set0 /\ True.

%!  bind_action(+Store, +Args:list, -Env, -Set:integer) is det.
%
%   Set has the examples whose action matches Args, which may hold constants
%   and repeat variables.

bind_action(Store, Args, Env, Set) :-
    all_examples(Store, All),
    bind_arguments(Args, 0, Store, [], Env, All, Set).

bind_arguments([], _, _, Env, Env, Set, Set).
bind_arguments([Arg|Args], Position, Store, Env0, Env, Set0, Set) :-
    (   term_key(Env0, Arg, Key)
    ->  key_grid(Store, Key, Expected),
        key_grid(Store, argument(Position), Actual),
        store_shape(Store, Shape),
        Both is Expected /\ Actual,
        occupied(Shape, Both, Same, _),
        Set1 is Set0 /\ Same,
        Env1 = Env0
    ;   Set1 = Set0,
        Env1 = [Arg-argument(Position)|Env0]
    ),
    Next is Position + 1,
    bind_arguments(Args, Next, Store, Env1, Env, Set1, Set).

%!  bind_references(+References:list, +Store, +Env0, -Env, +Set0:integer, -Set:integer) is det.
%
%   Set has the members of Set0 in which each reference picks out one object.

bind_references([], _, Env, Env, Set, Set).
bind_references([Reference|References], Store, Env0, Env, Set0, Set) :-
    remember(Store, refers(Env0, Reference), Key-Refers,
             ( candidates(Store, Env0, Reference, Grid),
               pick(Store, Grid, Key, Refers)
             )),
    Reference = reference(Variable, _),
    Set1 is Set0 /\ Refers,
    bind_references(References, Store, [Variable-Key|Env0], Env, Set1, Set).

%!  candidates(+Store, +Env, +Reference, -Grid:integer) is det.
%
%   Grid picks the objects that satisfy the restriction of Reference.

candidates(Store, Env, reference(Variable, Restriction), Grid) :-
    all_objects(Store, All),
    foldl(restrict(Store, [Variable-free|Env]), Restriction, All, Grid).

restrict(Store, Env, Literal, Grid0, Grid) :-
    literal_bits(Store, Env, Literal, Bits),
    (   Bits = set(Set)
    ->  store_shape(Store, Shape),
        spread(Shape, Set, Allowed)
    ;   Bits = grid(Allowed)
    ),
    Grid is Grid0 /\ Allowed.

%!  pick(+Store, +Grid:integer, -Key, -Set:integer) is det.
%
%   Grid has exactly one object in the examples Set, and Key denotes it there.

pick(Store, Grid, Key, Set) :-
    store_shape(Store, Shape),
    occupied(Shape, Grid, _, Set),
    spread(Shape, Set, Mask),
    Picked is Grid /\ Mask,
    picked_key(Store, Picked, Key).

%!  naming(+Store, +Env, +Set:integer, -Naming) is det.
%!  naming(+Store, +Env, +Set:integer, -Naming, -Unnamed:integer) is det.
%
%   Naming is the part of Env that outcomes need in the examples Set, earliest
%   first: the action's variables, and each deictic variable that is the first
%   to name some changed object. Rules with one naming share their outcomes.
%   In the examples Unnamed of Set, some changed object has no variable.

naming(Store, Env, Set, Naming) :-
    naming(Store, Env, Set, Naming, _).

naming(Store, Env, Set, Naming, Unnamed) :-
    changed_objects(Store, Changed),
    store_shape(Store, Shape),
    spread(Shape, Set, Mask),
    Wanted is Changed /\ Mask,
    reverse(Env, InOrder),
    needed(InOrder, Store, Wanted, Naming, Left),
    occupied(Shape, Left, Unnamed, _).

needed([], _, Left, [], Left).
needed([Variable-Key|Env], Store, Unnamed0, Naming, Left) :-
    key_grid(Store, Key, Grid),
    Unnamed is Unnamed0 /\ \Grid,
    (   Key = picked(_),
        Unnamed =:= Unnamed0
    ->  Naming = Rest
    ;   Naming = [Variable-Key|Rest]
    ),
    needed(Env, Store, Unnamed, Rest, Left).

%!  unnamed_objects(+Store, +Env, -Grid:integer) is det.
%
%   Grid picks the objects that change and that no variable of Env names.

unnamed_objects(Store, Env, Grid) :-
    remember(Store, unnamed(Env), Grid,
             ( changed_objects(Store, Changed),
               foldl(without_named(Store), Env, Changed, Grid)
             )).

without_named(Store, _-Key, Grid0, Grid) :-
    key_grid(Store, Key, Named),
    Grid is Grid0 /\ \Named.

changed_objects(Store, Grid) :-
    remember(Store, changed_objects, Grid,
             ( findall(Slot-Set,
                       ( effect(Store, _, _, Things, Set),
                         member(Slot, Things),
                         integer(Slot)
                       ),
                       Pairs),
               store_shape(Store, Shape),
               pairs_grid(Shape, Pairs, Grid)
             )).

%!  changed_examples(+Store, -Set:integer) is det.

changed_examples(Store, Set) :-
    remember(Store, changed_examples, Set,
             ( findall(Part, effect(Store, _, _, _, Part), Parts),
               union_of(Parts, Set)
             )).
