:- module(pyndr_store,
          [ open_store/4,               % +Size, +Present, +Rows, -Store
            close_store/1,              % +Store
            store_shape/2,              % +Store, -Shape
            all_examples/2,             % +Store, -Set
            all_objects/2,              % +Store, -Grid
            object_pairs/2,             % +Store, -Pairs
            add_concepts/2,             % +Store, +Concepts
            store_concept/3,            % +Store, +Name, -Concept
            offer_concepts/2,           % +Store, +Names
            store_symbol/2,             % +Store, ?Symbol
            primitive_symbol/2,         % +Store, ?Symbol
            store_option/2,             % +Store, ?Option
            stored_relation/3,          % +Store, +Relation, -Table
            add_relation/4,             % +Store, +Relation, +Rows, -Table
            row_goal/4,                 % +Table, ?Tuple, ?Set, -Goal
            effect/5,                   % +Store, ?Sign, ?Symbol, ?Tuple, ?Set
            denotation/3,               % +Store, +Key, -Pairs
            slot_name/4,                % +Store, ?Slot, ?Name, ?Set
            interned/3,                 % +Store, ?Term, ?Id
            remember/4,                 % +Store, +Key, -Value, :Goal
            remember_in_language/4      % +Store, +Key, -Value, :Goal
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2, nth0/3]).
:- use_module(bits, [grid_pairs/3, pairs_grid/3, union_of/2]).
:- set_prolog_flag(optimise, true).

:- meta_predicate
    remember(+, +, -, 0),
    remember_in_language(+, +, -, 0).

/** <module> One action's examples, stored transposed

A store holds one clause for each ground atom over slots that is ever true, with
the set of examples in which it is (see bits.pl). The arguments of such a row
are a tuple of _elements_: slots, n(Number), or atoms for symbols that are not objects.
A function's value is the last element of its row.

A store is the name of a module of its own. Its tables have generated names, so
no name of a user's is ever called. Prolog cannot remove a module, so a closed
store is emptied and used again.

A _key_ stands for a term of a rule, and denotes at most one element in each
example. It is argument(Position), constant(Name), slot(Slot), or for a deictic
variable, picked(Id), where Id is interned for the grid of its objects.
*/

:- dynamic
    store/5,                            % Store, Shape, AllExamples, AllObjects, Memo
    spare/1.

%!  open_store(+Size:integer, +Present:list(integer), +Rows:list, -Store) is det.
%
%   Present gives, for each slot, the examples that have an object in it. Rows:
%
%     - relation(Symbol, Pairs): Tuple-Set pairs that hold before the action.
%     - effect(Sign, Symbol, Tuple, Set): see effect/5.
%     - argument(Position, Slot, Set): where the action's arguments are.
%     - name(Slot, Name, Set): where the objects are that constants may name.
%     - option(Option): see store_option/2.

open_store(Size, Present, Rows, Store) :-
    (   retract(spare(Store))
    ->  true
    ;   flag(pyndr_store, N, N+1),
        atom_concat(pyndr_store_, N, Store),
        dynamic([Store:effect/4, Store:argument/3, Store:name/3, Store:symbol/1, Store:option/1,
                 Store:concept/3, Store:offered/1, Store:language/2, Store:relation/2,
                 Store:lasting/2, Store:passing/2])
    ),
    length(Present, Count),
    Slots is max(Count, 1),
    ( memberchk(option(stride(Stride)), Rows) -> true ; Stride = Size ),
    Shape = shape(Stride, Slots),
    All is (1 << Size) - 1,
    findall(Slot-Set, nth0(Slot, Present, Set), Pairs),
    pairs_grid(Shape, Pairs, Objects),
    trie_new(Memo),
    assertz(store(Store, Shape, All, Objects, Memo)),
    offer_concepts(Store, []),
    maplist(add_row(Store), Rows).

add_row(Store, relation(Symbol, Pairs)) :-
    !,
    assertz(Store:symbol(Symbol)),
    add_relation(Store, Symbol, Pairs, _).
add_row(Store, Row) :-
    assertz(Store:Row).

%!  close_store(+Store) is det.

close_store(Store) :-
    retract(store(Store, _, _, _, Memo)),
    !,
    trie_destroy(Memo),
    forget_language(Store),
    forall(( current_predicate(Store:Name/Arity),
             functor(Head, Name, Arity)
           ),
           retractall(Store:Head)),
    asserta(spare(Store)).              % first, so that few stores ever grow tables

%!  store_shape(+Store, -Shape) is det.
%!  all_examples(+Store, -Set:integer) is det.
%!  all_objects(+Store, -Grid:integer) is det.

store_shape(Store, Shape) :- store(Store, Shape, _, _, _), !.
all_examples(Store, Set) :- store(Store, _, Set, _, _), !.
all_objects(Store, Grid) :- store(Store, _, _, Grid, _), !.

%!  object_pairs(+Store, -Pairs:list(pair)) is det.
%
%   Pairs holds Slot-Set: the examples Set have an object in Slot.

object_pairs(Store, Pairs) :-
    remember(Store, object_pairs, Pairs,
             ( store(Store, Shape, _, Grid, _), grid_pairs(Shape, Grid, Pairs) )).

%!  add_concepts(+Store, +Concepts:list) is det.
%!  store_concept(+Store, +Name, -Concept) is semidet.

add_concepts(Store, Concepts) :-
    forall(member(Concept, Concepts),
           ( Concept = concept(Head, _),
             head_symbol(Head, Symbol),
             arg(1, Head, Name),
             assertz(Store:concept(Name, Symbol, Concept))
           )).

head_symbol(atom(Name, Args), predicate(Name, Arity)) :- length(Args, Arity).
head_symbol(value(Name, Args, _), function(Name, Arity)) :- length(Args, Arity).

store_concept(Store, Name, Concept) :-
    once(Store:concept(Name, _, Concept)).

%!  offer_concepts(+Store, +Names:list) is det.
%
%   The language is the primitives and the concepts offered last.

offer_concepts(Store, Names) :-
    Store:language(Names, _),
    !.
offer_concepts(Store, Names) :-
    forget_language(Store),
    forall(( member(Name, Names), Store:concept(Name, Symbol, _) ), assertz(Store:offered(Symbol))),
    trie_new(Memo),
    assertz(Store:language(Names, Memo)).

forget_language(Store) :-
    retractall(Store:offered(_)),
    retractall(Store:passing(_, _)),
    forall(retract(Store:language(_, Memo)), trie_destroy(Memo)).

%!  store_option(+Store, ?Option) is nondet.
%
%   Option is `wider` if the search may go beyond the paper's language, recurring(Name)
%   for a name that rules may hold, or stride(Bits) for the room that a slot has in a grid.

store_option(Store, Option) :-
    Store:option(Option).

%!  store_symbol(+Store, ?Symbol) is nondet.
%!  primitive_symbol(+Store, ?Symbol) is nondet.
%
%   Symbol, in the language, is predicate(Name, Arity) or function(Name, Arity).
%   Primitives come first, then the concepts in the order offered.

store_symbol(Store, Symbol) :-
    (   Store:symbol(Symbol)
    ;   Store:offered(Symbol)
    ).

primitive_symbol(Store, Symbol) :-
    Store:symbol(Symbol).

%!  stored_relation(+Store, +Relation, -Table) is semidet.
%!  add_relation(+Store, +Relation, +Rows:list(pair), -Table) is det.

stored_relation(Store, Relation, Table) :-
    store(Store, _, _, _, Memo),
    !,
    trie_lookup(Memo, relation(Relation), Id),
    once(Store:lasting(Id, Table)).

add_relation(Store, Relation, Rows, Table) :-
    remember(Store, relation(Relation), Table, new_table(Store, Relation, Rows, Table)).

new_table(_, _, [], empty) :-
    !.
new_table(Store, Relation, Rows, Store:Name) :-
    (   predicate_property(Store:relation(_, _), number_of_clauses(Count))
    ->  true
    ;   Count = 0
    ),
    atom_concat(rows_, Count, Name),
    assertz(Store:relation(Relation, Name)),
    forall(member(Tuple-Set, Rows),
           ( row_goal(Store:Name, Tuple, Set, Row),
             assertz(Row)
           )).

%!  row_goal(+Table, ?Tuple:list, ?Set, -Goal) is det.
%
%   Goal lists the rows of Table. Tuple is a list of known length.

row_goal(empty, _, _, fail).
row_goal(Store:Name, Tuple, Set, Store:Row) :-
    append(Tuple, [Set], Args),
    Row =.. [Name|Args].

%!  effect(+Store, ?Sign, ?Symbol, ?Tuple:list, ?Set) is nondet.
%
%   In the examples Set, the action makes this row true (Sign is `add`) or
%   false (`delete`). A function that gets a new value has only the `add`.

effect(Store, Sign, Symbol, Tuple, Set) :-
    Store:effect(Sign, Symbol, Tuple, Set).

%!  slot_name(+Store, ?Slot, ?Name, ?Set) is nondet.

slot_name(Store, Slot, Name, Set) :-
    Store:name(Slot, Name, Set).

%!  denotation(+Store, +Key, -Pairs:list(pair)) is det.
%
%   Pairs holds Element-Set, with disjoint sets. A constant is a symbol in the
%   examples that have no object of its name.

denotation(Store, Key, Pairs) :-
    remember(Store, denotation(Key), Pairs, denote(Key, Store, Pairs)).

denote(argument(Position), Store, Pairs) :-
    findall(Slot-Set, Store:argument(Position, Slot, Set), Pairs).
denote(constant(Name), Store, Pairs) :-
    all_examples(Store, All),
    findall(Slot-Set, Store:name(Slot, Name, Set), Slots),
    findall(Set, member(_-Set, Slots), Sets),
    union_of(Sets, Named),
    Rest is All xor Named,
    (   number(Name)
    ->  Pairs = [n(Name)-All]
    ;   Rest =:= 0
    ->  Pairs = Slots
    ;   Pairs = [Name-Rest|Slots]
    ).
denote(slot(Slot), Store, [Slot-All]) :-
    all_examples(Store, All).
denote(picked(Id), Store, Pairs) :-
    store_shape(Store, Shape),
    interned(Store, Grid, Id),
    grid_pairs(Shape, Grid, Pairs).

%!  interned(+Store, +Term, -Id:integer) is det.
%!  interned(+Store, -Term, +Id:integer) is det.
%
%   Id is a short name for the ground Term. Equal terms get one, so restrictions
%   that pick out the same objects share all the work that follows from them.

interned(Store, Term, Id) :-
    store(Store, _, _, _, Memo),
    !,
    (   integer(Id)
    ->  trie_lookup(Memo, term(Id), Term)
    ;   trie_lookup(Memo, id(Term), Id)
    ->  true
    ;   trie_property(Memo, value_count(Id)),
        trie_insert(Memo, id(Term), Id),
        trie_insert(Memo, term(Id), Term)
    ).

%!  remember(+Store, +Key, -Value, :Goal) is det.
%!  remember_in_language(+Store, +Key, -Value, :Goal) is det.
%
%   Runs Goal to find Value the first time that Key is seen. The second
%   is for a Value that depends on the language, and forgets it with the language.

remember(Store, Key, Value, Goal) :-
    store(Store, _, _, _, Memo),
    !,
    recall(Memo, Key, Id, Store:lasting(Id, Value), Goal).

remember_in_language(Store, Key, Value, Goal) :-
    Store:language(_, Memo),
    !,
    recall(Memo, Key, Id, Store:passing(Id, Value), Goal).

% The value is in a clause, since a trie, like findall/3, copies a long integer byte by byte.
recall(Memo, Key, Id, Clause, Goal) :-
    (   trie_lookup(Memo, Key, Id)
    ->  once(Clause)
    ;   once(Goal),
        flag(pyndr_memo, Id, Id + 1),
        assertz(Clause),
        trie_update(Memo, Key, Id)
    ).
