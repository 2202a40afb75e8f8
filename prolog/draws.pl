:- module(pyndr_draws,
          [ likeliest_changes/2,        % +Draws, -Listed
            changes_probability/3,      % +Draws, +Changes, -Probability
            noise_probability/2,        % +Draws, -Noise
            ranked/2,                   % +Pairs, -Ranked
            united_changes/3            % +Earlier, +Later, -Changes
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, include/3]).
:- use_module(library(lists), [append/3, is_set/1, member/2, sum_list/2]).
:- use_module(library(ordsets), [ord_subset/2, ord_subtract/3, ord_union/3]).
:- use_module(library(pairs), [group_pairs_by_key/2]).

/** <module> The distribution over next states, when rules act independently

Each rule that governs an action _draws_ one of its outcomes. A draw is draw(Number,
Noise, Alternatives): the rule's number, its probability of noise, and Changes-Probability
for each thing that it may do (see state.pl). The paper's models have one draw. A server
that fails one time in ten is draw(1, 0.0, [[-up(a)]-0.1, []-0.9]).

A _result_ takes one alternative from each draw. A fact changes if any draw changes it,
and the result is noise if any draw is.
*/

% Twenty draws have a million results, so only this many of the likeliest are listed.
most_listed(32).

%!  likeliest_changes(+Draws:list, -Listed:list(pair)) is det.
%
%   Listed holds Probability-Changes, the likeliest first. Outcomes that overlap
%   give one entry, with the sum of their probabilities. One draw is listed in full.
%
%   Several draws are combined one at a time, and only the likeliest results are kept
%   after each. If two draws can change the same fact, a dropped result might have ended
%   with the same changes as a kept one, so the probabilities are then worked out again.

likeliest_changes(Draws, Listed) :-
    Draws = [draw(_, _, Alternatives)|Others],
    ranked(Alternatives, First),
    foldl(likeliest_with, Others, whole-First, Extent-Kept),
    (   Extent == cut,
        overlapping(Draws)
    ->  findall(Changes-P,
                ( member(_-Changes, Kept), changes_probability(Draws, Changes, P) ),
                Exact),
        ranked(Exact, Listed)
    ;   Listed = Kept
    ).

likeliest_with(draw(_, _, Alternatives), Extent-Listed, Kept) :-
    findall(Pair, together(Listed, Alternatives, Pair), Pairs),
    ranked(Pairs, Ranked),
    most_listed(Most),
    length(Start, Most),
    ( append(Start, [_|_], Ranked) -> Kept = cut-Start ; Kept = Extent-Ranked ).

% Two of the draws can change the same fact or function.
overlapping(Draws) :-
    findall(Subject,
            (   member(draw(_, _, Alternatives), Draws),
                setof(Own, may_change(Alternatives, Own), Subjects),
                member(Subject, Subjects)
            ),
            All),
    \+ is_set(All).

may_change(Alternatives, Subject) :-
    member(Changes-_, Alternatives),
    member(Change, Changes),
    arg(1, Change, Fact),
    ( Fact = (Function=_) -> Subject = Function ; Subject = Fact ).

together(Listed, Alternatives, Changes-P) :-
    member(P0-Earlier, Listed),
    member(Later-P1, Alternatives),
    united_changes(Earlier, Later, Changes),
    P is P0*P1.

%!  ranked(+Pairs:list(pair), -Ranked:list(pair)) is det.
%
%   Merges Changes-Probability pairs into Probability-Changes, the likeliest first.

ranked(Pairs, Ranked) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups),
    findall(P-Changes, ( member(Changes-Ps, Groups), sum_list(Ps, P) ), Merged),
    sort(1, @>=, Merged, Ranked).

%!  united_changes(+Earlier:list, +Later:list, -Changes:list) is det.
%
%   If both give one function a new value, the earlier draw wins.

united_changes(Earlier, Later, Changes) :-
    exclude(assigned(Earlier), Later, New),
    ord_union(Earlier, New, Changes).

assigned(Changes, +(Function=_)) :-
    memberchk(+(Function=_), Changes).

%!  changes_probability(+Draws:list, +Changes:list, -Probability:float) is det.
%
%   The draws make exactly Changes with Probability, noise apart. A partial result
%   is dropped as soon as it cannot grow into Changes, so few are ever held.

changes_probability(Draws, Changes, Probability) :-
    with_later_changes(Draws, Steps, _),
    foldl(towards(Changes), Steps, [1.0-[]], Listed),
    ( Listed = [P-_] -> Probability = P ; Probability = 0.0 ).

% Steps pairs the alternatives of each draw with all the changes that later draws may make.
with_later_changes([], [], []).
with_later_changes([draw(_, _, Alternatives)|Draws], [Alternatives-Later|Steps], Possible) :-
    with_later_changes(Draws, Steps, Later),
    foldl(with_changes, Alternatives, Later, Possible).

with_changes(Changes-_, Possible0, Possible) :-
    ord_union(Changes, Possible0, Possible).

towards(Changes, Alternatives-Later, Listed0, Listed) :-
    ord_subtract(Changes, Later, Due),
    include(adds_nothing(Changes), Alternatives, Fit),
    findall(Made-P,
            ( together(Listed0, Fit, Made-P), ord_subset(Made, Changes), ord_subset(Due, Made) ),
            Pairs),
    ranked(Pairs, Listed).

adds_nothing(Changes, Own-_) :-
    united_changes(Changes, Own, Changes).

%!  noise_probability(+Draws:list, -Noise:float) is det.

noise_probability(Draws, Noise) :-
    foldl(or_noise, Draws, 0.0, Noise).

or_noise(draw(_, Own, _), Noise0, Noise) :-
    Noise is Noise0 + (1 - Noise0)*Own.
