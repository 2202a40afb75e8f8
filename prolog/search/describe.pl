:- module(pyndr_describe,
          [ describe_objects/5,         % +Store, +Antecedent, +Example, +Reach, -References
            describe_context/6          % +Store, +Antecedent, +Example, +Constants, +Aim, -Context
          ]).
:- use_module(library(apply), [exclude/3, foldl/4]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module('../sets/bits').
:- use_module('../sets/rules', [cover/4]).
:- use_module('../sets/store').
:- use_module(candidates, [naming/2, plain_candidates/5]).
:- use_module(chains).
:- use_module(changes, [changed_object/5, is_frequent/2, unnamed_objects/3]).
:- use_module(heuristics, [best/3, weighted_cover/4]).
:- use_module(thinning, [least_typical_first/5, shortest/5]).
:- set_prolog_flag(optimise, true).

/** <module> The literals that describe one example, and carry over to others

This is pyndr's own form of step 1 of Figure 5; paper.pl has the paper's. The paper
writes down every literal that is true in the example. So specific a rule covers
little else, and the literal that would generalise is then trimmed as easily as an
accident. Here the literals are first thinned against the other examples, and the
least typical go first.

A _draft_ is the rule so far: Store-Scope, with a scope as in chains.pl.
A _target_ is an object to describe: target(Example, Slot, Alike),
where the grid Alike picks the objects of all examples that change as it does. A
restriction has a _hit_ in each example in which it picks out just one of those.
*/

% The best of many chains beats one reference by luck alone, so it has to win by this factor.
chain_margin(1.25).

% The share of hits with which a restriction is good enough to spare the search for a chain,
% and that with which its object is not one of a set.
hit_share(fairly, 0.6).
hit_share(reliably, 0.8).

%!  describe_objects(+Store, +Antecedent, +Example:integer, +Reach,
%!                   -References:list) is det.
%
%   References follow those of Antecedent, and name the objects that change in
%   Example and that a restriction can pick out. The best described comes first,
%   since the others may be described through it. Reach is `direct`, or `chains` if an
%   object may be reached through references to unchanged ones, or `reliable` for that
%   but only the objects whose restriction nearly always picks out their like.

describe_objects(Store, Antecedent, Example, Reach, References) :-
    antecedent_scope(Store, Antecedent, Scope),
    references(Store-Scope, Example, Reach, References).

references(Draft0, Example, Reach, References) :-
    findall(Target-Direct, ( target(Draft0, Example, Target), direct(Draft0, Target, Direct) ), Own),
    (   Reach \== direct,
        \+ ( member(Target-Direct, Own), describes(fairly, Draft0, Target, Direct) )
    ->  findall(Target-Found,
                ( member(Target-Direct, Own), chain(Draft0, Target, Direct, Found) ),
                Longer)
    ;   Longer = []
    ),
    findall(merit(Hits, Brevity)-Found,
            ( ( member(Target-(Hits-Found), Own) ; member(Target-(Hits-Found), Longer) ),
              ( Reach == reliable -> describes(reliably, Draft0, Target, Hits-Found) ; Hits > 0 ),
              foldl(subtract_length, Found, 0, Brevity)
            ),
            Rated),
    (   best(1, Rated, [Best])
    ->  foldl(extend, Best, Draft0, Draft),
        append(Best, Rest, References),
        references(Draft, Example, Reach, Rest)
    ;   References = []
    ).

subtract_length(reference(_, Restriction), N0, N) :-
    length(Restriction, Length),
    N is N0 - Length.

extend(Reference, Store-Scope0, Store-Scope) :-
    extend_scope(Store, Reference, Scope0, Scope).

% Each object that changes in Example and has no variable yet.
target(Store-scope(Env, _, _), Example, target(Example, Slot, Alike)) :-
    changed_object(Store, Env, Example, Slot, Alike).

% A description is Hits-References, and the last of those is to Target.
direct(Draft, Target, Description) :-
    ( reference(Draft, Target, Hits, Last) -> Description = Hits-[Last] ; Description = 0-[] ).

describes(How, Draft, Target, Hits-_) :-
    covered_targets(Draft, Target, _, Similar),
    hit_share(How, Share),
    Hits >= Share*popcount(Similar).

chain(Draft, Target, Direct-_, Hits-Found) :-
    Draft = Store-Scope,
    covered_targets(Draft, Target, Targets, _),
    Scope = scope(Env, _, _),
    unnamed_objects(Store, Env, Unnamed),
    is_frequent(Store, popcount(Targets /\ Unnamed)),
    chain_prefixes(Store, Scope, Targets, Prefixes),
    member(Promise-Prefix, Prefixes),
    Promise > Direct,
    foldl(extend, Prefix, Draft, Longer),
    Longer = _-scope(_, Refers, _),
    Target = target(Example, _, _),
    getbit(Refers, Example) =:= 1,
    reference(Longer, Target, Hits, Last),
    chain_margin(Margin),
    Hits > Margin*Direct,
    append(Prefix, [Last], Found).

% The objects like Target in the examples still covered, and the examples that have any.
covered_targets(Store-scope(_, Cover, _), target(_, _, Alike), Targets, Similar) :-
    store_shape(Store, Shape),
    spread(Shape, Cover, Covered),
    Targets is Alike /\ Covered,
    occupied(Shape, Targets, Similar).

reference(Store-scope(Env, Cover, Index), target(Example, Slot, Alike), Hits, Reference) :-
    store_shape(Store, Shape),
    Shape = shape(Size, _),
    Bit is Slot*Size + Example,
    spread(Shape, Cover, Covered),
    Wanted is Alike /\ Covered,
    plain_candidates(Store, Env, '$VAR'(Index), [], Candidates),
    unnamed_objects(Store, Env, Unnamed),
    exclude(is_rare_name(Store, Wanted /\ Unnamed), Candidates, Literals),
    least_typical_first(Literals, Bit, Wanted, Covered, True),
    all_objects(Store, All),
    shortest(True, All, hits(Shape, Example, Wanted), Hits, Restriction),
    Reference = reference('$VAR'(Index), Restriction).

is_rare_name(Store, Targets, Literal-Grid) :-
    naming(Literal, _),
    \+ is_frequent(Store, popcount(Grid /\ Targets)).

hits(Shape, Example, Wanted, Grid, Hits) :-
    occupied(Shape, Grid, _, Refers),
    getbit(Refers, Example) =:= 1,
    Right is Grid /\ Wanted,
    occupied(Shape, Right, Found),
    Hits is popcount(Found /\ Refers).

%!  describe_context(+Store, +Antecedent, +Example:integer, +Constants:list,
%!                   +Aim:list(integer), -Context:list) is det.
%
%   Context holds in Example and can be added to that of Antecedent. Aim is
%   [Wanted, Avoid]: the examples that the rule would explain, and those that it
%   should not cover. The literals range over the variables and Constants.

describe_context(Store, Antecedent, Example, Constants, [Wanted0, Avoid], Context) :-
    cover(Store, Antecedent, Env, Cover),
    plain_candidates(Store, Env, context, Constants, Literals),
    Wanted is Wanted0 /\ Cover,
    least_typical_first(Literals, Example, Wanted, Cover, True),
    shortest(True, Cover, weighted_cover(Wanted, Avoid), _, Context).
