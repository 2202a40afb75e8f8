:- module(pyndr_merit,
          [ worth/4,                    % +Wanted, +Avoid, +Set, -Worth
            purity/3,                   % +Sets, +Classes, -Purity
            best/3                      % +Count, +Rated, -Best
          ]).
:- set_prolog_flag(optimise, true).

/** <module> Rough and cheap stand-ins for the score

They only rank literals, so that the search need not fit a rule for every one.
*/

%!  worth(+Wanted:integer, +Avoid:integer, +Set:integer, -Worth:integer) is det.
%
%   The worth of covering Set. Explaining a change gains several times what
%   covering an idle example costs.

worth(Wanted, Avoid, Set, Worth) :-
    Worth is 10*popcount(Set /\ Wanted) - popcount(Set) - 1000*popcount(Set /\ Avoid).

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
