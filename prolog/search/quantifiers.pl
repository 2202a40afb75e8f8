:- module(pyndr_quantifiers,
          [ existence_tests/5,          % +Store, +Antecedent, +Wanted, +Classes, -Tests
            object_sets/4               % +Store, +Antecedent, +Example, -Found
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/3]).
:- use_module(library(lists), [append/2, member/2]).
:- use_module(library(pairs), [pairs_values/2]).
:- use_module('../sets/bits').
:- use_module('../sets/store').
:- use_module(candidates, [distinct_values/2, narrowings/3]).
:- use_module(chains, [antecedent_scope/3, short_chain/5]).
:- use_module(changes, [changed_object/5, is_frequent/2, unnamed_objects/3]).
:- use_module(heuristics, [best/3, information_gain/3]).
:- use_module(thinning, [least_typical_first/5, shortest/5]).
:- set_prolog_flag(optimise, true).

/** <module> Restrictions that pick out any number of objects

Such a restriction serves as a condition, some/2, or in an effect. During the search,
a _quantifier_ is an every/3 or a one_of/3 without effects. It waits in a rule's context
at no cost, and observed.pl writes outcomes with it. All these have negative variables,
so that they never meet those of references.
*/

% So many restrictions of each length are given one more literal. After a further reference,
% only the best are, since there are many such references.
beam([], [24, 3]).
beam([_|_], [3]).

% So many tests are handed on to be fitted.
most_tests(6).

% An example is worth this much to a one_of/3, less the logarithm of the number of choices.
% It is below the cost of noise, or a choice among all objects would always seem best.
choice_worth(2.5).

% A longer restriction only lists what the objects are not, in place of a concept that is missing.
longest_restriction(3).

% The best of many further references wins by luck alone, so it has to win by this factor.
reference_margin(1.1).

%!  existence_tests(+Store, +Antecedent, +Wanted:integer, +Classes:list(integer),
%!                  -Tests:list) is det.
%
%   As chain_tests/5, with a some/2 as each literal.

existence_tests(Store, Antecedent, Wanted, Classes, Tests) :-
    antecedent_scope(Store, Antecedent, Start),
    store_shape(Store, Shape),
    findall(Class-Count, ( member(Class, Classes), Count is popcount(Class) ), Parts),
    findall(Merit-(References-some('$VAR'(-1), Restriction)),
            ( short_chain(Store, Start, Wanted, References, Cover-Candidates),
              spread(Shape, Cover, Covered),
              exclude(is_equality, Candidates, Open),
              narrowings(Open, Covered, Narrowed),
              distinct_values(Narrowed, Literals),
              beam(References, Widths),
              longer(Widths, [[]-Covered], at(Shape, Parts, Literals), Levels),
              member(Rated, Levels),
              best(2, Rated, Best),
              member(Gain-Restriction, Best),
              Gain > 0,
              append([References, Restriction], Both),
              length(Both, Length),
              Merit is Gain - Length
            ),
            All),
    most_tests(Most),
    best(Most, All, Tests).

% That the object is a known one is said more plainly without some/2.
is_equality(compare(=, term(_), term(_))-_).

% A literal that some object always satisfies gains nothing, but may be half of a restriction.
longer(Widths, Seeds, At, [Rated|Levels]) :-
    At = at(Shape, Parts, Literals),
    findall(rank(Gain, Sparse)-(Gain-Restriction),
            ( member(Shorter-Wider, Seeds),
              member(Literal-Bits, Literals),
              ( Shorter == [] -> Literal \= not(_) ; true ),
              Grid is Wider /\ Bits,
              Grid =\= 0,
              ( Shorter == [] -> true ; Grid =\= Wider ),
              occupied(Shape, Grid, Some),
              ( information_gain(Parts, Some, Gain) -> true ; Gain = 0.0 ),
              ( Gain > 0 -> Sparse = 0 ; Sparse is -popcount(Grid) ),
              append([Shorter, [Literal]], Restriction)
            ),
            Rated),
    (   Widths = [Width|Narrower]
    ->  best(Width, Rated, Best),
        maplist(seed(Seeds, Literals), Best, Next),
        longer(Narrower, Next, At, Levels)
    ;   Levels = []
    ).

% Making the few best grids again is quicker than collecting them all.
seed(Seeds, Literals, _-Restriction, Restriction-Grid) :-
    once(append(Shorter, [Literal], Restriction)),
    memberchk(Shorter-Wider, Seeds),
    memberchk(Literal-Bits, Literals),
    Grid is Wider /\ Bits.

%!  object_sets(+Store, +Antecedent, +Example:integer, -Found:list) is det.
%
%   Found holds [Kind, References, Restriction]. After those further references, Restriction
%   picks out all the objects without a variable that change alike in Example (Kind is
%   `every`), or a set from which the one that changes may have been drawn (`one_of`). It
%   does so in as many other examples as it can. Its variable is '$VAR'(-1).

object_sets(Store, Antecedent, Example, Found) :-
    antecedent_scope(Store, Antecedent, Start),
    Start = scope(Env, _, _),
    findall(Alike-Slot, changed_object(Store, Env, Example, Slot, Alike), Objects),
    sort(1, @<, Objects, Kinds),
    findall([Kind|Best],
            ( member(Alike-Slot, Kinds),
              member(Kind-Measure, [every-all_hits, one_of-one_hits]),
              findall(Rated, object_set(Store, Start, Example-Slot, Alike, Measure, Rated), Each),
              best(1, Each, [Best])
            ),
            All),
    sort(All, Found).

object_set(Store, Start, Example-Slot, Alike, Measure, Merit-[References, Restriction]) :-
    Start = scope(Env0, Cover0, _),
    store_shape(Store, Shape),
    Shape = shape(Size, _),
    unnamed_objects(Store, Env0, Unnamed),
    Targets0 is Alike /\ Unnamed,
    occupied(Shape, Targets0, Several, Single),
    ( Measure == all_hits -> Similar = Several ; Similar = Single ),
    getbit(Similar, Example) =:= 1,
    Wanted is Similar /\ Cover0,
    is_enough(Measure, Store, popcount(Wanted)),
    short_chain(Store, Start, Wanted, References, Cover-Candidates),
    getbit(Cover, Example) =:= 1,
    Within is Wanted /\ Cover,
    Alone is 1 << Example,
    maplist(spread(Shape), [Within, Alone], [Mask, Here]),
    Targets is Targets0 /\ Mask,
    Own is Targets /\ Here,
    findall(Literal-Bits, ( member(Literal-Bits, Candidates), Bits /\ Own =:= Own ), Literals),
    Bit is Slot*Size + Example,
    least_typical_first(Literals, Bit, Targets, Mask, True),
    all_objects(Store, Objects),
    Present is Objects /\ Mask,
    Goal =.. [Measure, Shape, Example, Targets, Alike],
    shortest(True, Present, Goal, Hits, Restriction),
    is_enough(Measure, Store, Hits),
    length(Restriction, Length),
    longest_restriction(Longest),
    Length =< Longest,
    reference_margin(Margin),
    ( References == [] -> Merit is Margin*Hits ; Merit is float(Hits) ).

% A random choice often falls on an object that has a variable, so it shows in fewer examples
% than it has. observed.pl asks later whether its outcome is frequent.
is_enough(all_hits, Store, Count) :- is_frequent(Store, Count).
is_enough(one_hits, _, Count) :- Count > 2.

% The examples in which Grid has all the targets, and nothing that does not change like them.
all_hits(Shape, Example, Targets, Alike, Grid, Hits) :-
    Mistakes is (Targets /\ \Grid) \/ (Grid /\ \Alike),
    occupied(Shape, Mistakes, Wrong),
    getbit(Wrong, Example) =:= 0,
    occupied(Shape, Targets, Similar),
    Hits is popcount(Similar /\ \Wrong).

one_hits(Shape, _, Targets, _, Grid, Worth) :-
    Right is Grid /\ Targets,
    occupied(Shape, Right, Found),
    grid_pairs(Shape, Grid, Pairs),
    pairs_values(Pairs, Sets),
    count_sets(Sets, Found, Counts),
    foldl(add_worth, Counts, 0, Worth).

add_worth(Choices-Set, Worth0, Worth) :-
    choice_worth(Each),
    Worth is Worth0 + round(1000*popcount(Set)*(Each - log10(Choices)))/1000.0.
