:- module(pyndr_describe,
          [ describe_objects/5,         % +Store, +Antecedent, +Example, +Chains, -References
            describe_context/6          % +Store, +Antecedent, +Example, +Constants, +Aim, -Context
          ]).
:- use_module(library(apply), [foldl/4]).
:- use_module(library(lists), [append/3, max_member/2, member/2, nth0/3, reverse/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../sets/bits').
:- use_module('../sets/rules', [bind_reference/4, cover/4]).
:- use_module('../sets/store').
:- use_module(candidates, [plain_candidates/5]).
:- use_module(changes, [role_grid/3, unnamed_objects/3]).
:- use_module(heuristics, [best/3, weighted_cover/4]).
:- use_module(thinning, [thin/5]).
:- set_prolog_flag(optimise, true).

/** <module> The literals that describe one example, and carry over to others

This is pyndr's own form of step 1 of Figure 5; paper.pl has the paper's. The paper
writes down every literal that is true in the example. So specific a rule covers
little else, and the literal that would generalise is then trimmed as easily as an
accident. Here the literals are first thinned against the other examples, and the
least typical go first.

A _draft_ is the rule so far: draft(Store, Env-Cover, Index), where Index numbers
its next variable. A _target_ is an object to describe: target(Example, Slot, Alike),
where the grid Alike picks the objects of all examples that change as it does. A
restriction has a _hit_ in each example in which it picks out just one of those.
*/

% A chain of two references costs more literals than one, so it is tried only if one
% hits at most this share of the examples, and its first link refers in more.
majority(0.5).
% The best of many chains beats one reference by luck alone, so it has to win by this factor.
chain_margin(1.5).
% Each first link has all literals solved anew for its variable, so only so many are tried.
first_links(6).

%!  describe_objects(+Store, +Antecedent, +Example:integer, +Chains:boolean,
%!                   -References:list) is det.
%
%   References follow those of Antecedent, and name the objects that change in
%   Example and that a restriction can pick out. The best described comes first,
%   since the others may be described through it. With Chains, an object may be
%   reached through a reference to an unchanged one.

describe_objects(Store, Antecedent, Example, Chains, References) :-
    Antecedent = antecedent(Args, Given, _),
    cover(Store, Antecedent, Env, Cover),
    length(Args, Arity),
    findall(Next, ( member(reference('$VAR'(I), _), Given), Next is I + 1 ), Used),
    max_member(Index, [Arity|Used]),
    references(draft(Store, Env-Cover, Index), Example, Chains, References).

references(Draft0, Example, Chains, References) :-
    findall(merit(Hits, Brevity)-Found,
            ( target(Draft0, Example, Target),
              description(Draft0, Target, Chains, Hits, Found),
              foldl(subtract_length, Found, 0, Brevity)
            ),
            Rated),
    (   best(1, Rated, [Best])
    ->  foldl(extend, Best, Draft0, Draft),
        append(Best, Rest, References),
        references(Draft, Example, Chains, Rest)
    ;   References = []
    ).

subtract_length(reference(_, Restriction), N0, N) :-
    length(Restriction, Length),
    N is N0 - Length.

extend(Reference, draft(Store, Scope0, Index), draft(Store, Scope, Next)) :-
    bind_reference(Store, Reference, Scope0, Scope),
    Next is Index + 1.

% Each object that changes in Example and has no variable yet.
target(draft(Store, Env-_, _), Example, target(Example, Slot, Alike)) :-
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

% Found is one reference to Target, or a chain of two.
description(Draft, Target, Chains, Hits, Found) :-
    ( reference(Draft, Target, Direct, Reference) -> true ; Direct = 0 ),
    (   Direct > 0,
        Hits-Found = Direct-[Reference]
    ;   Chains == true,
        first_link(Draft, Target, Direct, Link),
        extend(Link, Draft, Longer),
        reference(Longer, Target, Hits, Last),
        chain_margin(Margin),
        Hits > Margin*Direct,
        Found = [Link, Last]
    ).

first_link(draft(Store, Env-Cover, Index), target(Example, _, Alike), Direct, Link) :-
    store_shape(Store, Shape),
    occupied(Shape, Alike, Some, _),
    Similar is Some /\ Cover,
    majority(Share),
    Most is Share*popcount(Similar),
    Direct =< Most,
    plain_candidates(Store, Env, '$VAR'(Index), [], Literals),
    findall(Reach-reference('$VAR'(Index), [Literal]),
            ( member(Literal-Grid, Literals),
              Literal \= not(_),
              occupied(Shape, Grid, _, Refers),
              getbit(Refers, Example) =:= 1,
              Reach is popcount(Refers /\ Similar),
              Reach > Most
            ),
            Rated),
    first_links(Count),
    best(Count, Rated, Links),
    member(Link, Links).

reference(draft(Store, Env-Cover, Index), target(Example, Slot, Alike), Hits, Reference) :-
    store_shape(Store, Shape),
    Shape = shape(Size, _),
    Bit is Slot*Size + Example,
    spread(Shape, Cover, Covered),
    Wanted is Alike /\ Covered,
    plain_candidates(Store, Env, '$VAR'(Index), [], Literals),
    least_typical_first(Literals, Bit, Wanted, Covered, True),
    all_objects(Store, All),
    shortest(True, All, hits(Shape, Example, Wanted), Hits, Restriction),
    Reference = reference('$VAR'(Index), Restriction).

hits(Shape, Example, Wanted, Grid, Hits) :-
    occupied(Shape, Grid, _, Refers),
    getbit(Refers, Example) =:= 1,
    Right is Grid /\ Wanted,
    occupied(Shape, Right, Found, _),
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

% True lists the literals that have Bit. First come those that hold in the fewest
% of Wanted, and among equals those that rule out the least of Within.
least_typical_first(Literals, Bit, Wanted, Within, True) :-
    reverse(Literals, PlainestLast),
    findall(rank(Typical, Strict)-(Literal-Bits),
            ( member(Literal-Bits, PlainestLast),
              getbit(Bits, Bit) =:= 1,
              Typical is popcount(Bits /\ Wanted),
              Strict is popcount(Within /\ \Bits)
            ),
            Ranked),
    keysort(Ranked, Sorted),
    pairs_values(Sorted, True).

% What thin/5 keeps, or else one literal that does as well by itself.
shortest(Pairs, Within, Measure, Merit, Literals) :-
    thin(Pairs, Within, Measure, Thinned, Kept),
    (   Kept = [_, _|_],
        reverse(Pairs, BestFirst),
        findall(Alone-(Alone-[Literal]),
                ( member(Literal-Bits, BestFirst),
                  Only is Bits /\ Within,
                  call(Measure, Only, Alone),
                  Alone >= Thinned
                ),
                Singles),
        best(1, Singles, [Merit-Literals])
    ->  true
    ;   Merit-Literals = Thinned-Kept
    ).
