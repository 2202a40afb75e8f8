:- module(pyndr_refine,
          [ splits/4,                   % +Store, +Antecedent, +Constants, -Splits
            sharper_restrictions/3,     % +Store, +Antecedent, -Additions
            new_references/4            % +Store, +Antecedent, +Variable, -Literals
          ]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(pairs), [group_pairs_by_key/2, pairs_keys/2, pairs_values/2]).
:- use_module(bits).
:- use_module(cover).
:- use_module(literals).
:- use_module(store).
:- set_prolog_flag(optimise, true).

/** <module> The literals that are worth adding to a rule

SplitOnLits, AddLits and AddRefs try every literal that a rule lacks. Most of
those change nothing, cover nothing, or do just what another does. These
predicates list the rest; the search decides among them.
*/

%!  splits(+Store, +Antecedent, +Constants:list, -Splits:list) is det.
%
%   Each split is a list of Literal-Set that divides the examples covered: a
%   literal and its opposite, or the values of a function. The literals range
%   over the variables of Antecedent and Constants.

splits(Store, Antecedent, Constants, Splits) :-
    cover(Store, Antecedent, Env, Cover),
    context_literals(Store, Env, Constants, Literals),
    findall(Literal-Part,
            ( member(Literal-Set, Literals),
              Part is Set /\ Cover,
              Part =\= 0,
              Part =\= Cover
            ),
            Parts),
    distinct_values(Parts, Distinct),
    findall(Smaller-(Literal-Part),
            ( member(Literal-Part, Distinct),
              Smaller is min(Part, Cover xor Part)
            ),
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
    append(TwoWay, ManyWay, Splits).

groups(Pairs, Groups) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Keyed),
    pairs_values(Keyed, Groups).

%!  sharper_restrictions(+Store, +Antecedent, -Additions:list(pair)) is det.
%
%   Additions holds Variable-Literal. With Literal, the restriction of Variable
%   picks out one object in some changed example where it now picks several.

sharper_restrictions(Store, antecedent(Args, References, _), Additions) :-
    bind_action(Store, Args, Env0, Matching),
    changed_examples(Store, Changed),
    store_shape(Store, Shape),
    findall(Variable-Literal,
            ( append(Earlier, [Reference|_], References),
              Reference = reference(Variable, _),
              bind_references(Earlier, Store, Env0, Env, Matching, Referring),
              candidates(Store, Env, Reference, Grid),
              occupied(Shape, Grid, Some, One),
              Ambiguous is (Some xor One) /\ Referring /\ Changed,
              Ambiguous =\= 0,
              restriction_literals(Store, Env, Variable, Literals),
              narrowed(Literals, Grid, Distinct),
              member(Literal-Narrower, Distinct),
              occupied(Shape, Narrower, _, Refers),
              Refers /\ Ambiguous =\= 0
            ),
            Additions).

narrowed(Literals, Grid, Distinct) :-
    findall(Literal-Narrower,
            ( member(Literal-Allowed, Literals),
              Narrower is Allowed /\ Grid,
              Narrower =\= 0
            ),
            Pairs),
    distinct_values(Pairs, Distinct).

%!  new_references(+Store, +Antecedent, +Variable, -Literals:list) is det.
%
%   Each of Literals, as the restriction of the new Variable, leaves the rule
%   some changed example. It names a changed object that had no variable, or
%   else it narrows the rule as a condition would.

new_references(Store, Antecedent, Variable, Literals) :-
    cover(Store, Antecedent, Env, Cover),
    store_shape(Store, Shape),
    spread(Shape, Cover, Covered),
    changed_examples(Store, Changed),
    unnamed_objects(Store, Env, Unnamed),
    restriction_literals(Store, Env, Variable, All),
    narrowed(All, Covered, Distinct),
    findall(Literal-Effect,
            ( member(Literal-Grid, Distinct),
              occupied(Shape, Grid, _, Refers),
              Refers /\ Changed =\= 0,
              spread(Shape, Refers, Mask),
              Picked is Grid /\ Mask,
              (   Picked /\ Unnamed =\= 0
              ->  Effect = names(Picked)
              ;   Refers =\= Cover,
                  Effect = narrows(Refers)
              )
            ),
            Pairs),
    distinct_values(Pairs, Useful),
    pairs_keys(Useful, Literals).
