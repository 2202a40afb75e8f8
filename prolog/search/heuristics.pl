:- module(pyndr_heuristics,
          [ weighted_cover/4,           % +Wanted, +Avoid, +Set, -Merit
            purity/3,                   % +Sets, +Classes, -Purity
            information_gain/3,         % +Parts, +Bits, -Gain
            best/3                      % +Count, +Rated, -Best
          ]).
:- set_prolog_flag(optimise, true).

/** <module> Rough and cheap stand-ins for the score

They only rank literals, so that the search need not fit a rule for every one.
*/

% A change that is left as noise costs 7 in the score at the default p_min, and covering an
% example in which nothing happens costs well under 1.
wanted_weight(10).
% Covering an example of another rule knocks that rule out, so it is all but forbidden.
avoided_weight(1000).

%!  weighted_cover(+Wanted:integer, +Avoid:integer, +Set:integer, -Merit:integer) is det.
%
%   Merit rises with the members of Set that are Wanted, and falls with the others.

weighted_cover(Wanted, Avoid, Set, Merit) :-
    wanted_weight(Gain),
    avoided_weight(Loss),
    Merit is Gain*popcount(Set /\ Wanted) - popcount(Set) - Loss*popcount(Set /\ Avoid).

%!  purity(+Sets:list(integer), +Classes:list(integer), -Purity:float) is det.
%
%   The base-10 log likelihood of the disjoint Classes, if each of Sets has a
%   distribution over them of its own. It is rounded, so that equals tie.

purity(Sets, Classes, Purity) :-
    purity(Sets, Classes, 0, Sum),
    Purity is round(Sum/log(10)*1.0e6)/1.0e6.

purity([], _, Sum, Sum).
purity([Set|Sets], Classes, Sum0, Sum) :-
    add_classes(Classes, Set, 0, Sum0, Sum1),
    purity(Sets, Classes, Sum1, Sum).

add_classes([], _, Total, Sum0, Sum) :-
    Sum is Sum0 - Total*log(max(Total, 1)).
add_classes([Class|Classes], Set, Total0, Sum0, Sum) :-
    Count is popcount(Class /\ Set),
    Total is Total0 + Count,
    Sum1 is Sum0 + Count*log(max(Count, 1)),
    add_classes(Classes, Set, Total, Sum1, Sum).

%!  information_gain(+Parts:list(pair), +Bits:integer, -Gain:float) is semidet.
%
%   Parts holds Class-Count for disjoint classes. Gain is the rise in their purity when
%   Bits divides them. It fails if Bits does not. This is the inner loop of chains.pl.

information_gain(Parts, Bits, Gain) :-
    divided(Parts, Bits, 0, In, 0, Total, 0.0, Sum),
    In > 0,
    Out is Total - In,
    Out > 0,
    Gain is round((Sum - In*log(In/Total) - Out*log(Out/Total))/log(10)*1.0e6)/1.0e6.

divided([], _, In, In, Total, Total, Sum, Sum).
divided([Class-Count|Parts], Bits, In0, In, Total0, Total, Sum0, Sum) :-
    N is popcount(Class /\ Bits),
    (   N > 0,
        N < Count
    ->  Sum1 is Sum0 + N*log(N/Count) + (Count - N)*log(1 - N/Count)
    ;   Sum1 = Sum0
    ),
    In1 is In0 + N,
    Total1 is Total0 + Count,
    divided(Parts, Bits, In1, In, Total1, Total, Sum1, Sum).

%!  best(+Count:integer, +Rated:list(pair), -Best:list) is det.
%
%   Best has the Count items of the Merit-Item pairs with the most merit. Among
%   equals the earlier comes first.

best(Count, Rated, Best) :-
    sort(1, @>=, Rated, Ranked),
    first(Ranked, Count, Best).

first([_-Item|Ranked], Count, [Item|Best]) :-
    Count > 0,
    !,
    Left is Count - 1,
    first(Ranked, Left, Best).
first(_, _, []).
