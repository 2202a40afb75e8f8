:- module(pyndr_held,
          [ held_literals/5,            % +Store, +Env, +Constants, +Set, -Literals
            possible_effects/5          % +Store, +Env, +Constants, +Set, -Pairs
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(lists), [append/3, max_list/2, member/2, min_list/2]).
:- use_module(bits, [merge_pairs/2]).
:- use_module(concepts, [relation_goal/5]).
:- use_module(literals, [literal_bits/4, literal_row/4, term_key/3]).
:- use_module(store, [denotation/3, effect/5, store_symbol/2]).
:- set_prolog_flag(optimise, true).

/** <module> What held in every example, and what may have caused each change

A cautious rule is made of these. Both start from the rows that exist, and not
from every way to fill a predicate with variables, so high arities stay cheap.
Several variables may name one object, and then a row is written in each way.
*/

%!  held_literals(+Store, +Env, +Constants:list, +Set:integer, -Literals:list) is det.
%
%   Literals are the positive ones over the variables of Env and Constants that
%   hold in all of Set, which is not empty. An integer function that varies has
%   its two tightest bounds.

held_literals(Store, Env, Constants, Set, Literals) :-
    First is 1 << lsb(Set),
    terms(Store, Env, Constants, First, Terms),
    findall(Literal,
            ( store_symbol(Store, Symbol),
              row(Store, Symbol, Things, Row),
              Row /\ First =\= 0,
              foldl(lift(Terms), Things, Lifted, First, _),
              row_literal(Symbol, Lifted, Seen),
              widened(Seen, Store, Env, Set, Literal),
              holds_in(Store, Env, Literal, Set)
            ),
            Found),
    sort(Found, Literals).

row(Store, Symbol, Things, Set) :-
    (   Symbol = function(_, Arity)
    ->  Length is Arity + 1
    ;   Symbol = predicate(_, Length)
    ),
    length(Things, Length),
    relation_goal(Store, Symbol, Things, Set, Goal),
    call(Goal).

holds_in(Store, Env, Literal, Set) :-
    literal_bits(Store, Env, Literal, set(True)),
    Set /\ True =:= Set.

widened(compare(=, Function, term(N)), Store, Env, Set, compare(Op, Function, term(Bound))) :-
    integer(N),
    !,
    literal_row(compare(=, Function, term(N)), Symbol, Args, _),
    maplist(term_key(Env), Args, Keys),
    findall(Value,
            ( foldl(denoted(Store), Keys, Things, Set, Part),
              append(Things, [n(Value)], Whole),
              row(Store, Symbol, Whole, Row),
              Row /\ Part =\= 0
            ),
            Values),
    min_list(Values, Least),
    max_list(Values, Most),
    (   Least =:= Most
    ->  Op-Bound = (=)-N
    ;   member(Op-Bound, [(>=)-Least, (=<)-Most])
    ).
widened(Literal, _, _, _, Literal).

denoted(Store, Key, Thing, Within, Set) :-
    denotation(Store, Key, Pairs),
    member(Thing-Part, Pairs),
    Set is Within /\ Part,
    Set =\= 0.

%!  possible_effects(+Store, +Env, +Constants:list, +Set:integer, -Pairs:list(pair)) is det.
%
%   Pairs holds Effect-Shown: in the examples Shown, among Set, Effect stands
%   for one of the changes.

possible_effects(Store, Env, Constants, Set, Pairs) :-
    terms(Store, Env, Constants, Set, Terms),
    findall(Effect-Shown,
            ( effect(Store, Sign, Symbol, Things, Changed),
              Within is Changed /\ Set,
              Within =\= 0,
              foldl(lift(Terms), Things, Lifted, Within, Shown),
              row_literal(Symbol, Lifted, Literal),
              signed(Sign, Literal, Effect)
            ),
            All),
    merge_pairs(All, Pairs).

signed(add, Literal, Literal).
signed(delete, Literal, not(Literal)).

% Each of Terms is names(Slot, Term, Set): in those examples, Term names the object in Slot.
terms(Store, Env, Constants, Within, Terms) :-
    findall(names(Slot, Term, Set),
            ( (   member(Term-Key, Env)
              ;   member(Term, Constants),
                  Key = constant(Term)
              ),
              denoted(Store, Key, Slot, Within, Set)
            ),
            Terms).

lift(Terms, Thing, Term, Within, Set) :-
    (   integer(Thing)
    ->  member(names(Thing, Term, Named), Terms),
        Set is Within /\ Named,
        Set =\= 0
    ;   Thing = n(N)
    ->  Term-Set = N-Within
    ;   Term-Set = Thing-Within
    ).

row_literal(predicate(Name, _), Args, atom(Name, Args)).
row_literal(function(Name, _), Terms, compare(=, apply(Name, Args), term(Value))) :-
    once(append(Args, [Value], Terms)).
