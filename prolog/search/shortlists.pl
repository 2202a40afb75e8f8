:- module(pyndr_shortlists,
          [ splits/5,                   % +Store, +Antecedent, +Constants, +Classes, -Splits
            conditions/5,               % +Store, +Antecedent, +Constants, +Wanted, -Pairs
            sharper_restrictions/3,     % +Store, +Antecedent, -Additions
            new_references/5,           % +Store, +Antecedent, +Variable, +Wanted, -Literals
            other_restrictions/3,       % +Store, +Antecedent, -Replacements
            information_gains/4         % +Store, +Antecedent, +Classes, -Pairs
          ]).
:- use_module(library(apply), [exclude/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module('../formula', [formula_symbol/2]).
:- use_module('../sets/bits').
:- use_module('../sets/literals', [key_grid/3]).
:- use_module('../sets/rules', [cover/4, restriction_grid/4]).
:- use_module('../sets/store').
:- use_module(candidates).
:- use_module(changes, [changed_examples/2, is_frequent/2, unnamed_objects/3]).
:- use_module(heuristics).
:- set_prolog_flag(optimise, true).

/** <module> The most promising literals to add to a rule

The paper's SplitOnLits, AddLits and AddRefs fit a rule for every absent literal.
These predicates rank the literals by a cheap heuristic, and only the best are fitted.
*/

% How many literals go on to be fitted. Fewer do where a fit costs more: a split by values
% has many parts, and a changed restriction has all the later literals solved anew.
beam(context, 16).
beam(values, 4).
beam(new_reference, 8).
beam(sharper_restriction, 6).
beam(other_restriction, 4).

shortlist(Kind, Rated, Best) :-
    beam(Kind, Count),
    best(Count, Rated, Best).

%!  splits(+Store, +Antecedent, +Constants:list, +Classes:list(integer), -Splits:list) is det.
%
%   A split is a list of Literal-Set that divides the examples covered: a literal
%   and its opposite, or the values of a function. Splits are those that best tell
%   the Classes of examples apart.

splits(Store, Antecedent, Constants, Classes, Splits) :-
    parts(Store, Antecedent, Constants, Cover, Parts),
    distinct_values(Parts, Distinct),
    findall(Smaller-(Literal-Part),
            ( member(Literal-Part, Distinct), Smaller is min(Part, Cover xor Part) ),
            Halves),
    groups(Halves, TwoWay),
    findall(Function-(Literal-Part),
            ( member(Literal-Part, Parts),
              Literal = compare(=, Function, term(Value)),
              atomic(Value)
            ),
            Values),
    groups(Values, ByFunction),
    findall(Split, ( member(Split, ByFunction), Split = [_, _, _|_] ), ManyWay),
    purest(context, TwoWay, Classes, Binary),
    purest(values, ManyWay, Classes, Wide),
    append(Binary, Wide, Splits).

purest(Kind, Splits, Classes, Best) :-
    findall(Merit-Split,
            ( member(Split, Splits), pairs_values(Split, Sets), purity(Sets, Classes, Merit) ),
            Rated),
    shortlist(Kind, Rated, Best).

% Parts holds Literal-Set for the literals that are true in only some of the examples covered.
parts(Store, Antecedent, Constants, Cover, Parts) :-
    cover(Store, Antecedent, Env, Cover),
    candidates(Store, Env, context, Constants, Literals),
    narrowings(Literals, Cover, Narrowed),
    exclude(has_value(Cover), Narrowed, Parts).

has_value(Value, _-Value).

groups(Pairs, Groups) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Keyed),
    pairs_values(Keyed, Groups).

%!  conditions(+Store, +Antecedent, +Constants:list, +Wanted:integer, -Pairs:list(pair)) is det.
%
%   Pairs holds Literal-Set for the literals that, added to the context, keep the
%   most of the examples Wanted and the fewest others.

conditions(Store, Antecedent, Constants, Wanted, Pairs) :-
    parts(Store, Antecedent, Constants, _, Parts),
    distinct_values(Parts, Distinct),
    findall(Merit-(Literal-Part),
            ( member(Literal-Part, Distinct),
              Part /\ Wanted =\= 0,
              \+ excludes_an_integer(Literal-Part),
              weighted_cover(Wanted, 0, Part, Merit)
            ),
            Rated),
    shortlist(context, Rated, Pairs).

%!  sharper_restrictions(+Store, +Antecedent, -Additions:list(pair)) is det.
%
%   Additions holds Variable-Literal. With Literal, the restriction of Variable
%   picks out one object in some changed example where it now picks several.

sharper_restrictions(Store, Antecedent, Additions) :-
    findall(Pair, sharper_restriction(Store, Antecedent, Pair), Additions).

% A changed example counts once if the reference refers, and twice if it names a changed object.
sharper_restriction(Store, Antecedent, Variable-Literal) :-
    changed_examples(Store, Changed),
    store_shape(Store, Shape),
    each_reference(Store, Antecedent, Env, Referring, Reference),
    Reference = reference(Variable, _),
    restriction_grid(Store, Env, Reference, Grid),
    occupied(Shape, Grid, Some, One),
    Wanted is Referring /\ Changed,
    Ambiguous is (Some xor One) /\ Wanted,
    Ambiguous =\= 0,
    unnamed_objects(Store, Env, Unnamed),
    findall(Merit-Candidate,
            ( restriction(Store, Env, Variable, Grid, Candidate-Narrower),
              occupied(Shape, Narrower, _, Refers),
              Refers /\ Ambiguous =\= 0,
              overlap(Shape, Narrower, Unnamed, Names),
              Merit is popcount(Refers /\ Wanted) + popcount(Refers /\ Wanted /\ Names)
            ),
            Rated),
    shortlist(sharper_restriction, Rated, Best),
    member(Literal, Best).

% The two grids pick a common object in the examples Set.
overlap(Shape, First, Second, Set) :-
    Both is First /\ Second,
    occupied(Shape, Both, Set).

each_reference(Store, antecedent(Args, References, _), Env, Referring, Reference) :-
    append(Earlier, [Reference|_], References),
    cover(Store, antecedent(Args, Earlier, []), Env, Referring).

% Literal-Narrower for each literal that narrows Grid differently.
restriction(Store, Env, Variable, Grid, Pair) :-
    plain_candidates(Store, Env, Variable, [], Literals),
    narrowings(Literals, Grid, Pairs),
    distinct_values(Pairs, Distinct),
    member(Pair, Distinct).

%!  new_references(+Store, +Antecedent, +Variable, +Wanted:integer, -Literals:list) is det.
%
%   Each of Literals, as the restriction of the new Variable, names a changed
%   object that had no variable, or else narrows the rule as a condition would.
%   Wanted are the examples that the rule explains.

new_references(Store, Antecedent, Variable, Wanted, Literals) :-
    cover(Store, Antecedent, Env, Cover),
    store_shape(Store, Shape),
    spread(Shape, Cover, Covered),
    unnamed_objects(Store, Env, Unnamed),
    findall(Kind-(Merit-Literal),
            ( restriction(Store, Env, Variable, Covered, Literal-Grid),
              occupied(Shape, Grid, _, Refers),
              overlap(Shape, Grid, Unnamed, Names),
              ( naming(Literal, _) -> is_frequent(Store, popcount(Refers /\ Names)) ; true ),
              Gained is Wanted \/ Names,
              Refers /\ Gained =\= 0,
              weighted_cover(Gained, 0, Refers, Merit),
              ( Refers /\ Names =\= 0 -> Kind = names ; Refers =\= Cover, Kind = narrows )
            ),
            Rated),
    groups(Rated, Kinds),
    findall(Literal,
            ( member(Kind, Kinds), shortlist(new_reference, Kind, Best), member(Literal, Best) ),
            Literals).

%!  other_restrictions(+Store, +Antecedent, -Replacements:list(pair)) is det.
%
%   Replacements holds Variable-Literal. By itself, Literal picks out the same
%   object as the restriction of Variable in most of the examples covered.

other_restrictions(Store, Antecedent, Replacements) :-
    findall(Pair, other_restriction(Store, Antecedent, Pair), Replacements).

other_restriction(Store, Antecedent, Variable-Literal) :-
    cover(Store, Antecedent, Whole, Cover),
    Half is popcount(Cover) / 2,
    store_shape(Store, Shape),
    all_objects(Store, All),
    each_reference(Store, Antecedent, Env, _, reference(Variable, _)),
    memberchk(Variable-Key, Whole),
    key_grid(Store, Key, Picked),
    findall(Merit-Candidate,
            ( restriction(Store, Env, Variable, All, Candidate-Grid),
              overlap(Shape, Grid, Picked, Same),
              popcount(Same /\ Cover) > Half,
              occupied(Shape, Grid, _, Refers),
              Merit is popcount(Same /\ Refers /\ Cover),
              Merit > Half
            ),
            Rated),
    shortlist(other_restriction, Rated, Best),
    member(Literal, Best).

%!  information_gains(+Store, +Antecedent, +Classes:list(integer), -Pairs:list(pair)) is det.
%
%   Classes are disjoint sets of examples. Pairs holds Name-Gain, the greatest gain
%   first: the best literal about that symbol raises their base-10 log likelihood by
%   Gain. Among equals the earlier symbol comes first.

information_gains(Store, Antecedent, Classes, Pairs) :-
    cover(Store, Antecedent, Env, _),
    candidates(Store, Env, context, [], Literals),
    union_of(Classes, All),
    purity([All], Classes, Before),
    narrowings(Literals, All, Parts),
    findall(Gain-Name,
            ( member(Literal-Inside, Parts),
              Literal \= not(_),
              Outside is All xor Inside,
              Outside =\= 0,
              once(formula_symbol(Literal, Symbol)),
              arg(1, Symbol, Name),
              purity([Inside, Outside], Classes, After),
              Gain is After - Before
            ),
            Gains),
    sort(1, @>=, Gains, Ranked),
    distinct_values(Ranked, Best),
    findall(Name-Gain, member(Gain-Name, Best), Pairs).
