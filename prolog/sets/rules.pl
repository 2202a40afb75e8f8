:- module(pyndr_set_rules,
          [ cover/4,                    % +Store, +Antecedent, -Env, -Set
            bind_reference/4,           % +Store, +Reference, +Scope0, -Scope
            restriction_grid/4,         % +Store, +Env, +Reference, -Grid
            governed/2                  % +Covers, -Set
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(bits).
:- use_module(literals).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> Which examples a rule covers

This gives the answers of covers/4 in ../rules.pl for many examples at once. An
_antecedent_ is what comes before a rule's arrow: antecedent(Args, References,
Context). A _scope_ is Env-Set: the variables that are bound so far (see
literals.pl), and the examples that are still covered.
*/

%!  cover(+Store, +Antecedent, -Env, -Set:integer) is det.
%
%   In the examples Set the action matches, each reference in turn picks out
%   exactly one object, and the context holds.

cover(Store, antecedent(Args, References, Context), Env, Set) :-
    all_examples(Store, All),
    foldl(bind_argument(Store), Args, 0-([]-All), _-Matching),
    foldl(bind_reference(Store), References, Matching, Env-Referring),
    foldl(require(Store, Env, context), Context, Referring, Set).

require(Store, Env, Focus, Literal, Bits0, Bits) :-
    literal_bits(Store, Env, Focus, Literal, True),
    Bits is Bits0 /\ True.

% A constant, or a variable that is repeated, has to be the action's argument.
bind_argument(Store, Arg, Position-(Env0-Set0), Next-Scope) :-
    Next is Position + 1,
    (   ( atom(Arg) ; memberchk(Arg-_, Env0) )
    ->  Same = compare(=, term(Arg), term(key(argument(Position)))),
        require(Store, Env0, context, Same, Set0, Set),
        Scope = Env0-Set
    ;   Scope = [Arg-argument(Position)|Env0]-Set0
    ).

%!  bind_reference(+Store, +Reference, +Scope0, -Scope) is det.

bind_reference(Store, Reference, Env-Set0, [Variable-picked(Id)|Env]-Set) :-
    Reference = reference(Variable, _),
    remember(Store, refers(Env, Reference), Id-Refers,
             ( restriction_grid(Store, Env, Reference, Grid),
               store_shape(Store, Shape),
               sole_objects(Shape, Grid, Sole, Refers),
               interned(Store, Sole, Id)
             )),
    Set is Set0 /\ Refers.

%!  restriction_grid(+Store, +Env, +Reference, -Grid:integer) is det.
%
%   Grid picks all the objects that satisfy the restriction of Reference.

restriction_grid(Store, Env, reference(Variable, Restriction), Grid) :-
    all_objects(Store, All),
    foldl(require(Store, Env, Variable), Restriction, All, Grid).

%!  governed(+Covers:list(integer), -Set:integer) is det.
%
%   Covers has a set for each rule. A rule governs an action only in Set, where no
%   other rule covers it; elsewhere the default rule does.

governed(Covers, Set) :-
    union_of(Covers, Some),
    count_sets(Covers, Some, Counts),
    ( memberchk(1-Set, Counts) -> true ; Set = 0 ).
