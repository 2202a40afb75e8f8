:- module(pyndr_unpredicted,
          [ governed_changes/4,         % +Model, +State, +Changes, -Governed
            with_derived_changes/4,     % +Model, +State, +Listed0, -Listed
            derived_facts/4,            % +Model, +State, ?Name, -Facts
            misstated_fact/4            % +Model, +State, ?Name, -Change
          ]).
:- use_module(library(apply), [exclude/3, include/3, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(library(ordsets), [ord_union/3]).
:- use_module(formula, [holds/3, value/4]).
:- use_module(model, [model_concepts/2, model_settings/2]).
:- use_module(state, [apply_changes/3, changes_between/3, state_facts/2]).

/** <module> Facts that states list and outcomes do not change

A model's settings name them. With input(Name), rules may test Name and say nothing
of its next value. With derived(Name), Name is a concept whose facts are also logged,
so they follow from the rest of a state. A state may leave all of them out, and then
so do its successors.
*/

%!  governed_changes(+Model, +State, +Changes:list, -Governed:list) is semidet.
%
%   Governed are those of Changes that outcomes have to make. It fails if Changes
%   lead to a state whose derived facts contradict their definitions.

governed_changes(Model, State, Changes, Governed) :-
    forall(listed_name(Model, State, Name),
           ( apply_changes(Changes, State, Next), \+ misstated_fact(Model, Next, Name, _) )),
    model_settings(Model, Settings),
    exclude(unpredicted(Settings), Changes, Governed).

unpredicted(Settings, Change) :-
    arg(1, Change, Fact),
    has_name(Name, Fact),
    ( memberchk(input(Name), Settings) ; memberchk(derived(Name), Settings) ).

%!  with_derived_changes(+Model, +State, +Listed0:list(pair), -Listed:list(pair)) is det.
%
%   Each Probability-Changes gains the changes of derived facts that follow from it.

with_derived_changes(Model, State, Listed0, Listed) :-
    findall(Name, listed_name(Model, State, Name), Names),
    (   Names == []
    ->  Listed = Listed0
    ;   maplist(completed(Model, State, Names), Listed0, Listed)
    ).

completed(Model, State, Names, P-Made, P-Changes) :-
    apply_changes(Made, State, Next),
    findall(Change, ( member(Name, Names), misstated_fact(Model, Next, Name, Change) ), Following),
    sort(Following, Sorted),
    ord_union(Made, Sorted, Changes).

% Name is derived, and State does not leave it out.
listed_name(Model, State, Name) :-
    model_settings(Model, Settings),
    member(derived(Name), Settings),
    ( listed_facts(State, Name, []) -> derived_facts(Model, State, Name, []) ; true ).

%!  misstated_fact(+Model, +State, ?Name, -Change) is nondet.
%
%   State needs Change to agree with the definition of the derived Name.

misstated_fact(Model, State, Name, Change) :-
    derived_facts(Model, State, Name, Derived),
    listed_facts(State, Name, Listed),
    changes_between(state([], Listed), state([], Derived), Changes),
    member(Change, Changes).

%!  derived_facts(+Model, +State, ?Name, -Facts:list) is nondet.
%
%   Facts are all that the definition of the derived Name gives in State.

derived_facts(Model, State, Name, Facts) :-
    model_settings(Model, Settings),
    member(derived(Name), Settings),
    model_concepts(Model, Concepts),
    findall(Fact,
            ( member(concept(Stored, _), Concepts),
              arg(1, Stored, Name),
              copy_term(Stored, Head),
              head_fact(Head, Concepts, State, Fact)
            ),
            Found),
    sort(Found, Facts).

head_fact(atom(Name, Args), Concepts, State, Fact) :-
    holds(atom(Name, Args), Concepts, State),
    Fact =.. [Name|Args].
head_fact(value(Name, Args, Value), Concepts, State, Function=Value) :-
    value(apply(Name, Args), Concepts, State, Value),
    Function =.. [Name|Args].

listed_facts(State, Name, Listed) :-
    state_facts(State, Facts),
    include(has_name(Name), Facts, Listed).

has_name(Name, Fact) :-
    ( Fact = (Function=_) -> functor(Function, Name, _) ; functor(Fact, Name, _) ).
