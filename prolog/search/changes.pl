:- module(pyndr_changes,
          [ changed_examples/2,         % +Store, -Set
            role_grid/3,                % +Store, ?Role, -Grid
            unnamed_objects/3,          % +Store, +Env, -Grid
            substitution/5,             % +Store, +Env, +Set, -Substitution, -Unnamed
            observed_outcomes/4         % +Store, +Substitution, +Constants, -Pairs
          ]).
:- use_module(library(apply), [foldl/4, foldl/5]).
:- use_module(library(lists), [member/2, nth0/3, reverse/2]).
:- use_module('../sets/bits').
:- use_module('../sets/formula', [row_literal/3]).
:- use_module('../sets/literals', [key_grid/3]).
:- use_module('../sets/store').
:- set_prolog_flag(optimise, true).

/** <module> What changed in the examples, and the outcomes that this suggests

InduceOutcomes (section 5.1.3) starts from the changes of each example, with
variables put for objects. A _substitution_ says which object each variable names
in each example: it is an environment (see sets/literals.pl), earliest first.
*/

%!  changed_examples(+Store, -Set:integer) is det.

changed_examples(Store, Set) :-
    remember(Store, changed_examples, Set,
             ( findall(Part, effect(Store, _, _, _, Part), Parts),
               union_of(Parts, Set)
             )).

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

%!  substitution(+Store, +Env, +Set:integer, -Substitution, -Unnamed:integer) is det.
%
%   Substitution is the part of Env that outcomes use in the examples Set: the
%   action's variables, and each deictic variable that is the first to name some
%   changed object. Rules with one substitution share their outcomes. In the
%   examples Unnamed of Set, some changed object has no variable.

substitution(Store, Env, Set, Substitution, Unnamed) :-
    role_grid(Store, _, Changed),
    store_shape(Store, Shape),
    spread(Shape, Set, Mask),
    ToName is Changed /\ Mask,
    reverse(Env, InOrder),
    useful_variables(InOrder, Store, ToName, Substitution, Left),
    occupied(Shape, Left, Unnamed, _).

useful_variables([], _, Left, [], Left).
useful_variables([Pair|Env], Store, Unnamed0, Useful, Left) :-
    without_named(Store, Pair, Unnamed0, Unnamed),
    (   Pair = _-picked(_),
        Unnamed =:= Unnamed0
    ->  Useful = Rest
    ;   Useful = [Pair|Rest]
    ),
    useful_variables(Env, Store, Unnamed, Rest, Left).

%!  observed_outcomes(+Store, +Substitution, +Constants:boolean, -Pairs:list(pair)) is det.
%
%   Pairs holds Effects-Set: in the examples Set, Effects is exactly what
%   changed, with variables put for objects. An object that has no variable is
%   written as a constant if Constants is `true`; otherwise the example is left
%   out, as noise. Where several variables name one object the change is
%   written twice, with the earliest of them and with the latest.

observed_outcomes(Store, Substitution, Constants, Pairs) :-
    reverse(Substitution, Reversed),
    sort([Substitution, Reversed], Orders),
    findall(Pair,
            ( member(Order, Orders),
              lift_changes(Store, Order, Constants, Lifted),
              member(Pair, Lifted)
            ),
            All),
    merge_pairs(All, Pairs).

lift_changes(Store, Substitution, Constants, Outcomes) :-
    findall(Effect-Set,
            ( effect(Store, Sign, Symbol, Tuple, Changed),
              foldl(lift(Store-Constants, Substitution), Tuple, Terms, Changed, Set),
              effect_literal(Sign, Symbol, Terms, Effect)
            ),
            Pairs),
    merge_pairs(Pairs, Effects0),
    all_examples(Store, All),
    (   Effects0 = [inexpressible-Noise|Effects]
    ->  Expressible is All xor Noise
    ;   Effects = Effects0,
        Expressible = All
    ),
    findall(Outcome-Set, same_effects(Effects, Expressible, Outcome, Set), Outcomes).

% In the examples Set, of those Within, Term is written for an element.
lift(_, _, n(N), N, Set, Set) :-
    !.
lift(_, _, Symbol, Symbol, Set, Set) :-
    atom(Symbol),
    !.
lift(Store-Constants, [Variable-Key|Substitution], Slot, Term, Within, Set) :-
    denotation(Store, Key, Pairs),
    ( memberchk(Slot-Named, Pairs) -> true ; Named = 0 ),
    (   Term = Variable,
        Set is Within /\ Named,
        Set =\= 0
    ;   Rest is Within /\ \Named,
        Rest =\= 0,
        lift(Store-Constants, Substitution, Slot, Term, Rest, Set)
    ).
lift(Store-true, [], Slot, Name, Within, Set) :-
    slot_name(Store, Slot, Name, Named),
    Set is Within /\ Named,
    Set =\= 0.
lift(_-false, [], Slot, unnamed(Slot), Set, Set).

effect_literal(Sign, Symbol, Terms, Effect) :-
    row_literal(Symbol, Terms, Literal),
    (   memberchk(unnamed(_), Terms)
    ->  Effect = inexpressible
    ;   Sign == add
    ->  Effect = Literal
    ;   Effect = not(Literal)
    ).

% Splits the examples by which of the effects they show.
same_effects([], Set, [], Set) :-
    Set =\= 0.
same_effects([Effect-Shown|Effects], Within, Outcome, Set) :-
    (   Part is Within /\ Shown,
        Outcome = [Effect|Rest]
    ;   Part is Within /\ \Shown,
        Outcome = Rest
    ),
    Part =\= 0,
    same_effects(Effects, Part, Rest, Set).
