:- module(pyndr_invariants,
          [ invariants/5,               % +Store, +Antecedent, +Constants, +Set, -Literals
            possible_effects/4          % +Store, +Antecedent, +Constants, -Pairs
          ]).
:- use_module(library(apply), [foldl/5]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module('../sets/bits', [merge_pairs/2]).
:- use_module('../sets/formula', [relation_row/4, row_literal/3]).
:- use_module('../sets/literals', [literal_bits/5, value_bits/5]).
:- use_module('../sets/rules', [cover/4]).
:- use_module('../sets/store', [denotation/3, effect/5, store_symbol/2]).
:- use_module(changes, [substitution/6]).
:- set_prolog_flag(optimise, true).

/** <module> What held in every example, and what may have caused each change

A cautious rule is made of these. Both start from the rows that exist, and not
from every way to fill a predicate with variables, so high arities stay cheap.
Several variables may name one object, and then a row is written with each.
*/

%!  invariants(+Store, +Antecedent, +Constants:list, +Set:integer, -Literals:list) is det.
%
%   Literals are the positive ones over the variables of Antecedent and Constants
%   that hold in all of Set, which is not empty. An integer function that varies
%   has its two tightest bounds.

invariants(Store, Antecedent, Constants, Set, Literals) :-
    cover(Store, Antecedent, Env, _),
    First is 1 << lsb(Set),
    terms(Store, Env, Constants, First, Terms),
    findall(Literal,
            ( store_symbol(Store, Symbol),
              relation_row(Store, Symbol, Tuple, Row),
              Row /\ First =\= 0,
              foldl(lift(Terms), Tuple, Lifted, First, _),
              row_literal(Symbol, Lifted, Seen),
              widened(Seen, Store, Env, Set, Literal),
              literal_bits(Store, Env, context, Literal, True),
              Set /\ True =:= Set
            ),
            Found),
    sort(Found, Literals).

widened(compare(=, Function, term(N)), Store, Env, Set, compare(Op, Function, term(Bound))) :-
    integer(N),
    !,
    value_bits(Store, Env, context, Function, Table),
    findall(Value, ( member(n(Value)-Part, Table), Part /\ Set =\= 0 ), [Least|Greater]),
    (   last(Greater, Most)
    ->  member(Op-Bound, [(>=)-Least, (=<)-Most])
    ;   Op-Bound = (=)-N
    ).
widened(Literal, _, _, _, Literal).

%!  possible_effects(+Store, +Antecedent, +Constants:list, -Pairs:list(pair)) is det.
%
%   Pairs holds Effect-Shown: in the examples Shown, among those that Antecedent
%   covers, Effect stands for one of the changes.

possible_effects(Store, Antecedent, Constants, Pairs) :-
    cover(Store, Antecedent, Env, Set),
    substitution(Store, Env, [], Set, Substitution, _),
    terms(Store, Substitution, Constants, Set, Terms),
    findall(Effect-Shown,
            ( effect(Store, Sign, Symbol, Tuple, Changed),
              Within is Changed /\ Set,
              Within =\= 0,
              foldl(lift(Terms), Tuple, Lifted, Within, Shown),
              row_literal(Symbol, Lifted, Literal),
              ( Sign == add -> Effect = Literal ; Effect = not(Literal) )
            ),
            All),
    merge_pairs(All, Pairs).

% Each of Terms is names(Slot, Term, Set): in those examples, Term names the object in Slot.
terms(Store, Env, Constants, Within, Terms) :-
    findall(names(Slot, Term, Set),
            ( ( member(Term-Key, Env) ; member(Term, Constants), Key = constant(Term) ),
              denotation(Store, Key, Pairs),
              member(Slot-Part, Pairs),
              Set is Within /\ Part,
              Set =\= 0
            ),
            Terms).

lift(Terms, Element, Term, Within, Set) :-
    (   integer(Element)
    ->  member(names(Element, Term, Named), Terms),
        Set is Within /\ Named,
        Set =\= 0
    ;   Element = n(N)
    ->  Term-Set = N-Within
    ;   Term-Set = Element-Within
    ).
