:- module(pyndr_refine,
          [ splits/6,                   % +Store, +Antecedent, +Constants, +Classes, -Count, -Splits
            conditions/5,               % +Store, +Antecedent, +Constants, +Wanted, -Pairs
            sharper_restrictions/3,     % +Store, +Antecedent, -Additions
            new_references/5,           % +Store, +Antecedent, +Variable, +Wanted, -Literals
            other_restrictions/3        % +Store, +Antecedent, -Replacements
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_values/2]).
:- use_module(bits).
:- use_module(cover).
:- use_module(literals).
:- use_module(merit).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> The literals that are worth adding to a rule

SplitOnLits, AddLits and AddRefs try every literal that a rule lacks. Most of
those change nothing, cover nothing, or do just what another does. These
predicates list the rest, and where there are many, the most promising by a
rough merit. The search decides among them by the real score.
*/

beam(16).

%!  splits(+Store, +Antecedent, +Constants:list, +Classes:list(integer),
%!         -Count:integer, -Splits:list) is det.
%
%   Each split is a list of Literal-Set that divides the examples covered: a
%   literal and its opposite, or the values of a function. There are Count of
%   the first kind. Splits has those that best tell the Classes of examples apart.

splits(Store, Antecedent, Constants, Classes, Count, Splits) :-
    parts(Store, Antecedent, Constants, Cover, Parts),
    distinct_values(Parts, Distinct),
    findall(Smaller-(Literal-Part),
            ( member(Literal-Part, Distinct),
              Smaller is min(Part, Cover xor Part)
            ),
            Halves),
    groups(Halves, TwoWay),
    length(TwoWay, Count),
    findall(Function-(Literal-Part),
            ( member(Literal-Part, Parts),
              Literal = compare(=, Function, term(Value)),
              atomic(Value)
            ),
            Values),
    groups(Values, ByFunction),
    findall(Split, ( member(Split, ByFunction), Split = [_, _, _|_] ), ManyWay),
    beam(Beam),
    Few is Beam // 4,
    most_telling(TwoWay, Classes, Beam, Binary),
    most_telling(ManyWay, Classes, Few, Wide),
    append(Binary, Wide, Splits).

most_telling(Splits, Classes, Count, Best) :-
    findall(Merit-Split,
            ( member(Split, Splits),
              pairs_values(Split, Sets),
              purity(Sets, Classes, Merit)
            ),
            Rated),
    best(Count, Rated, Best).

% Parts holds Literal-Set for the literals that are true in only some of the examples covered.
parts(Store, Antecedent, Constants, Cover, Parts) :-
    cover(Store, Antecedent, Env, Cover),
    context_literals(Store, Env, Constants, Literals),
    findall(Literal-Part,
            ( member(Literal-Set, Literals),
              Part is Set /\ Cover,
              Part =\= 0,
              Part =\= Cover
            ),
            Parts).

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
              \+ shuns_an_integer(Literal-Part),
              worth(Wanted, 0, Part, Merit)
            ),
            Rated),
    beam(Beam),
    best(Beam, Rated, Pairs).

%!  sharper_restrictions(+Store, +Antecedent, -Additions:list(pair)) is det.
%
%   Additions holds Variable-Literal. With Literal, the restriction of Variable
%   picks out one object in some changed example where it now picks several.

sharper_restrictions(Store, Antecedent, Additions) :-
    changed_examples(Store, Changed),
    store_shape(Store, Shape),
    findall(Variable-Literal,
            ( each_reference(Store, Antecedent, Env, Referring, Reference),
              Reference = reference(Variable, _),
              candidates(Store, Env, Reference, Grid),
              occupied(Shape, Grid, Some, One),
              Wanted is Referring /\ Changed,
              Ambiguous is (Some xor One) /\ Wanted,
              Ambiguous =\= 0,
              restrictions(Store, Env, Variable, Grid, Literals),
              findall(Merit-Candidate,
                      ( member(Candidate-Narrower, Literals),
                        occupied(Shape, Narrower, _, Refers),
                        Refers /\ Ambiguous =\= 0,
                        naming_merit(Store, Env, Narrower, Refers, Wanted, Merit)
                      ),
                      Rated),
              best(6, Rated, Best),
              member(Literal, Best)
            ),
            Additions).

% Examples in which the reference refers, and those in which it names a changed object.
naming_merit(Store, Env, Grid, Refers, Wanted, Merit) :-
    store_shape(Store, Shape),
    unnamed_objects(Store, Env, Unnamed),
    Needed is Grid /\ Unnamed,
    occupied(Shape, Needed, Names, _),
    Merit is popcount(Refers /\ Wanted) + popcount(Refers /\ Wanted /\ Names).

each_reference(Store, antecedent(Args, References, _), Env, Referring, Reference) :-
    bind_action(Store, Args, Env0, Matching),
    append(Earlier, [Reference|_], References),
    bind_references(Earlier, Store, Env0, Env, Matching, Referring).

% Distinct holds Literal-Narrower for each different way to narrow Grid.
restrictions(Store, Env, Variable, Grid, Distinct) :-
    restriction_literals(Store, Env, Variable, Literals),
    findall(Literal-Narrower,
            ( member(Literal-Allowed, Literals),
              Narrower is Allowed /\ Grid,
              Narrower =\= 0
            ),
            Pairs),
    distinct_values(Pairs, Distinct).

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
    restrictions(Store, Env, Variable, Covered, Distinct),
    findall(Kind-(Merit-Literal),
            ( member(Literal-Grid, Distinct),
              occupied(Shape, Grid, _, Refers),
              Needed is Grid /\ Unnamed,
              occupied(Shape, Needed, Names, _),
              Gained is Wanted \/ Names,
              Refers /\ Gained =\= 0,
              worth(Gained, 0, Refers, Merit),
              (   Refers /\ Names =\= 0
              ->  Kind = names
              ;   Refers =\= Cover,
                  Kind = narrows
              )
            ),
            Rated),
    groups(Rated, Kinds),
    beam(Beam),
    Half is Beam // 2,
    findall(Literal, ( member(Kind, Kinds), best(Half, Kind, Best), member(Literal, Best) ), Literals).

%!  other_restrictions(+Store, +Antecedent, -Replacements:list(pair)) is det.
%
%   Replacements holds Variable-Literal. By itself, Literal picks out the same
%   object as the restriction of Variable in most of the examples covered.

other_restrictions(Store, Antecedent, Replacements) :-
    cover(Store, Antecedent, Whole, Cover),
    store_shape(Store, Shape),
    all_objects(Store, All),
    findall(Variable-Literal,
            ( each_reference(Store, Antecedent, Env, _, reference(Variable, _)),
              memberchk(Variable-Key, Whole),
              key_grid(Store, Key, Picked),
              restrictions(Store, Env, Variable, All, Literals),
              findall(Merit-Candidate,
                      ( member(Candidate-Grid, Literals),
                        Both is Grid /\ Picked,
                        occupied(Shape, Both, Same, _),
                        2*popcount(Same /\ Cover) > popcount(Cover),
                        occupied(Shape, Grid, _, Refers),
                        Merit is popcount(Same /\ Refers /\ Cover),
                        2*Merit > popcount(Cover)
                      ),
                      Rated),
              best(4, Rated, Best),
              member(Literal, Best)
            ),
            Replacements).
