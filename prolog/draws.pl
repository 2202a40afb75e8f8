:- module(pyndr_draws,
          [ likeliest_changes/2,        % +Draws, -Listed
            changes_probability/3,      % +Draws, +Changes, -Probability
            changes_log_probability/3,  % +Draws, +Changes, -Log
            marginals/2,                % +Draws, -Marginals
            noise_probability/2,        % +Draws, -Noise
            ranked/2,                   % +Pairs, -Ranked
            united_changes/3            % +Earlier, +Later, -Changes
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/2, maplist/3, maplist/4]).
:- use_module(library(assoc), [del_assoc/4, empty_assoc/1, get_assoc/3, list_to_assoc/2]).
:- use_module(library(lists), [append/2, append/3, member/2, reverse/2, sum_list/2]).
:- use_module(library(ordsets), [ord_subset/2, ord_subtract/3, ord_union/3]).
:- use_module(library(pairs), [group_pairs_by_key/2, map_list_to_pairs/3, pairs_values/2]).

/** <module> The distribution over next states, when rules act independently

Each rule that governs an action _draws_ one of its outcomes. A draw is draw(Number,
Noise, Alternatives): the rule's number, its probability of noise, and Changes-Probability
for each thing that it may do (see state.pl). The paper's models have one draw. A server
that fails one time in ten is draw(1, 0.0, [[-up(a)]-0.1, []-0.9]).

A _result_ takes one alternative from each draw. A fact changes if any draw changes it,
and the result is noise if any draw is.

The _subject_ of a change is its fact, or its function whatever the value. Draws that share a
subject are in one _component_, and so the changes of different components are independent.
*/

% Twenty draws have a million results, so only this many of the likeliest are listed.
most_listed(32).

%!  likeliest_changes(+Draws:list, -Listed:list(pair)) is det.
%
%   Listed holds Probability-Changes, the likeliest first. Outcomes that overlap
%   give one entry, with the sum of their probabilities. One draw is listed in full.
%
%   A listed result takes the likeliest changes of all but a few components: those whose
%   runner-up comes closest. So only these few are combined, and the rest are _settled_.

likeliest_changes([draw(_, _, Alternatives)], Listed) :-
    !,
    ranked(Alternatives, Listed).
likeliest_changes(Draws, Listed) :-
    components(Draws, Components),
    maplist(likeliest_of_component, Components, Lists),
    (   memberchk([], Lists)
    ->  Listed = []
    ;   map_list_to_pairs(runner_up_ratio, Lists, Pairs),
        sort(1, @>=, Pairs, Sorted),
        pairs_values(Sorted, Closest),
        split_at_most(Closest, Open, Settled),
        foldl(likeliest_with, Open, whole-[1.0-[]], _-Varied),
        foldl(with_likeliest, Settled, 1.0-[], P-Unsorted),
        sort(Unsorted, Shared),
        maplist(joined(P-Shared), Varied, Listed)
    ).

runner_up_ratio(Listed, Ratio) :-
    ( Listed = [First-_, Second-_|_], First > 0 -> Ratio is Second/First ; Ratio = 0.0 ).

with_likeliest([Own-Changes|_], P0-Changes0, P-All) :-
    P is P0*Own,
    append(Changes, Changes0, All).

joined(P0-Shared, P1-Own, P-Changes) :-
    P is P0*P1,
    ord_union(Shared, Own, Changes).

% Only the likeliest results are kept after each draw. A dropped one might have ended with
% the same changes as a kept one, so the probabilities are then worked out again.
likeliest_of_component(Draws, Listed) :-
    findall(Own, ( member(draw(_, _, Alternatives), Draws), ranked(Alternatives, Own) ), Lists),
    Lists = [First|Others],
    foldl(likeliest_with, Others, whole-First, Extent-Kept),
    (   Extent == cut
    ->  findall(Changes-P,
                ( member(_-Changes, Kept), changes_probability(Draws, Changes, P) ),
                Exact),
        ranked(Exact, Listed)
    ;   Listed = Kept
    ).

likeliest_with(Later, Extent0-Earlier, Extent-Kept) :-
    findall(Pair, together(Earlier, Later, Pair), Pairs),
    ranked(Pairs, Ranked),
    split_at_most(Ranked, Kept, Dropped),
    ( Dropped == [] -> Extent = Extent0 ; Extent = cut ).

split_at_most(List, Start, Rest) :-
    most_listed(Most),
    ( length(Start, Most), append(Start, Rest, List) -> true ; Start-Rest = List-[] ).

% Each draw gets a variable, which is unified with those of the draws that share a subject.
% A component keeps its draws in order, since the earlier of two values wins.
components(Draws, Components) :-
    exclude(idle, Draws, Active),
    maplist(labelled, Active, Labelled, Nested),
    append(Nested, Links),
    grouped(Links, BySubject),
    maplist(one_label, BySubject),
    numbervars(Labelled, 0, _),
    grouped(Labelled, ByLabel),
    pairs_values(ByLabel, Components).

idle(draw(_, _, Alternatives)) :-
    \+ memberchk([_|_]-_, Alternatives),
    pairs_values(Alternatives, Ps),
    sum_list(Ps, P),
    P =:= 1.

labelled(Draw, Label-Draw, Links) :-
    subjects(Draw, Subjects),
    maplist(link(Label), Subjects, Links).

link(Label, Subject, Subject-Label).

one_label(_-[Label|Labels]) :-
    maplist(=(Label), Labels).

subjects(draw(_, _, Alternatives), Subjects) :-
    findall(Subject,
            ( member(Changes-_, Alternatives), member(Change, Changes), subject(Change, Subject) ),
            All),
    sort(All, Subjects).

subject(Change, Subject) :-
    arg(1, Change, Fact),
    ( Fact = (Function=_) -> Subject = Function ; Subject = Fact ).

grouped(Pairs, Groups) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

together(Listed0, Listed1, Changes-P) :-
    member(P0-Earlier, Listed0),
    member(P1-Later, Listed1),
    united_changes(Earlier, Later, Changes),
    P is P0*P1.

%!  ranked(+Pairs:list(pair), -Ranked:list(pair)) is det.
%
%   Merges Changes-Probability pairs into Probability-Changes, the likeliest first.

ranked(Pairs, Ranked) :-
    grouped(Pairs, Groups),
    maplist(total, Groups, Merged),
    sort(1, @>=, Merged, Ranked).

total(Changes-Ps, P-Changes) :-
    sum_list(Ps, P).

%!  united_changes(+Earlier:list, +Later:list, -Changes:list) is det.
%
%   If both give one function a new value, the earlier draw wins.

united_changes(Earlier, Later, Changes) :-
    exclude(assigned(Earlier), Later, New),
    ord_union(Earlier, New, Changes).

assigned(Changes, +(Function=_)) :-
    memberchk(+(Function=_), Changes).

%!  changes_probability(+Draws:list, +Changes:list, -Probability:float) is det.
%!  changes_log_probability(+Draws:list, +Changes:list, -Log:float) is semidet.
%
%   The draws make exactly Changes with Probability, noise apart. With many draws that
%   may underflow to 0. Its base-10 logarithm does not, and fails only if no result fits.

changes_probability(Draws, Changes, Probability) :-
    (   scaled_probability(Draws, Changes, Scaled, Exponent)
    ->  Probability is Scaled * 2.0**Exponent
    ;   Probability = 0.0
    ).

changes_log_probability(Draws, Changes, Log) :-
    scaled_probability(Draws, Changes, Scaled, Exponent),
    Log is log10(Scaled) + Exponent*log10(2).

% The draws are taken a component at a time. A partial result is dropped once it cannot grow
% into Changes, and forgets each subject after the last draw that has it, so few are ever held.
scaled_probability([draw(_, _, Alternatives)], Changes, P, 0) :-
    !,
    findall(Own, member(Changes-Own, Alternatives), [First|Others]),
    sum_list([First|Others], P).
scaled_probability(Draws, Changes, Scaled, Exponent) :-
    map_list_to_pairs(subject, Changes, Pairs),
    grouped(Pairs, BySubject),
    list_to_assoc(BySubject, Wanted),
    components(Draws, Components),
    append(Components, Ordered),
    reverse(Ordered, Backwards),
    foldl(due, Backwards, BackwardDues, Wanted, Unmade),
    empty_assoc(Unmade),
    reverse(BackwardDues, Dues),
    foldl(towards(Wanted), Ordered, Dues, [1.0-[]]-0, [Scaled-_]-Exponent).

% Due are the wanted changes whose subject no later draw has.
due(Draw, Due, Wanted0, Wanted) :-
    subjects(Draw, Subjects),
    foldl(taken, Subjects, Nested, Wanted0, Wanted),
    append(Nested, Unsorted),
    sort(Unsorted, Due).

taken(Subject, Changes, Wanted0, Wanted) :-
    ( del_assoc(Subject, Wanted0, Changes, Wanted) -> true ; Changes-Wanted = []-Wanted0 ).

towards(Wanted, draw(_, _, Alternatives), Due, Listed0-Exponent0, Listed-Exponent) :-
    findall(Pending-P,
            (   member(Own-P1, Alternatives),
                together(Listed0, [P1-Own], Made-P),
                maplist(wanted(Wanted), Made),
                ord_subset(Due, Made),
                ord_subtract(Made, Due, Pending)
            ),
            Pairs),
    ranked(Pairs, Ranked),
    Ranked = [Greatest-_|_],
    Greatest > 0,
    Shift is ceiling(log(Greatest)/log(2)),     % scaling by a power of two rounds nothing
    Exponent is Exponent0 + Shift,
    maplist(scaled(Shift), Ranked, Listed).

wanted(Wanted, Change) :-
    subject(Change, Subject),
    get_assoc(Subject, Wanted, Changes),
    memberchk(Change, Changes).

scaled(Shift, P-Changes, Scaled-Changes) :-
    Scaled is P / 2.0**Shift.

%!  marginals(+Draws:list, -Marginals:list(pair)) is det.
%
%   Marginals holds Probability-Change for each change that some draw may make. Noise does
%   not say what it changes, so a draw that is noise counts here as making no change.
%
%   ```
%   ?- marginals([draw(1, 0.0, [[+loud]-0.5, []-0.5]), draw(2, 0.5, [[+loud]-0.5])], M).
%   M = [0.75- +loud].
%   ```

marginals(Draws, Marginals) :-
    findall(Contest-Own, ( member(Draw, Draws), own_marginals(Draw, Contest, Own) ), Pairs),
    grouped(Pairs, Contests),
    findall(Change-P, ( member(_-Owns, Contests), first_made(Owns, 1.0, Change, P) ), Firsts),
    ranked(Firsts, Marginals).

% The new values of a function exclude each other, so they are one Contest. Any other change
% is a contest by itself. Own has the chance that Draw makes each change of the Contest.
own_marginals(draw(_, _, Alternatives), Contest, Own) :-
    findall(Key-(Change-P),
            (   member(Changes-P, Alternatives),
                member(Change, Changes),
                ( Change = +(Function=_) -> Key = value(Function) ; Key = Change )
            ),
            Pairs),
    grouped(Pairs, Contests),
    member(Contest-Own, Contests).

% A draw makes Change when no earlier one has decided the contest, which has the chance Open.
first_made([Own|Later], Open, Change, P) :-
    Open > 0,
    (   member(Change-P0, Own),
        P is Open*P0
    ;   pairs_values(Own, Ps),
        sum_list(Ps, Decided),
        StillOpen is Open*max(0.0, 1 - Decided),
        first_made(Later, StillOpen, Change, P)
    ).

%!  noise_probability(+Draws:list, -Noise:float) is det.

noise_probability(Draws, Noise) :-
    foldl(or_noise, Draws, 0.0, Noise).

or_noise(draw(_, Own, _), Noise0, Noise) :-
    Noise is Noise0 + (1 - Noise0)*Own.
