:- module(pyndr_session,
          [ open_session/3,             % +Model, +Examples, +State
            keep_session/3,             % +Model, +Examples, +State
            session_is_open/0,
            current_model/1,            % -Model
            current_concepts/1,         % -Concepts
            current_rules/1,            % -Rules
            for_every_action/1,         % ?Number
            pays_every_action/0,
            loaded_model/1,             % -Model
            current_examples/1,         % -Examples
            current_example/2,          % ?Number, -Example
            current_state/1,            % -State
            keep_state/1,               % +State
            with_state/2,               % +State, :Goal
            current_symbol/1,           % ?Symbol
            state_symbols/2,            % +State, -Symbols
            session_note/2,             % +Name, -List
            keep_note/2,                % +Name, +List
            true_now/1,                 % +Formula
            look_up/1                   % +Formula
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(ordsets), [ord_union/3]).
:- use_module('../files/concept_file', [concept_symbol/2]).
:- use_module('../files/example_file', [fact_symbol/2]).
:- use_module('../files/model_file', [rule_symbol/2]).
:- use_module('../files/syntax', [formula_node/2]).
:- use_module('../formula', [formula_symbol/2, holds/3]).
:- use_module('../model').
:- use_module('../state', [new_state/3, state_facts/2]).

:- meta_predicate with_state(+, 0).

/** <module> The model, the examples and the state that queries are about

They are terms in global variables, so no name of a user's becomes a predicate,
and nothing is left behind by a session that is backtracked over.

An example is example(State, action(Name, Args), Next), where Next may be `none`.
A symbol is predicate(Name, Arity), function(Name, Arity) or action(Name, Arity).
*/

%!  open_session(+Model, +Examples:list, +State) is det.
%!  keep_session(+Model, +Examples:list, +State) is det.
%
%   The first lasts until backtracking, and the second until it is replaced. If
%   State is `none`, the state is that of the first example, or else empty.

open_session(Model, Examples, State) :-
    forall(note(_, Key), nb_setval(Key, [])),
    set_session(b_setval, Model, Examples, State).

keep_session(Model, Examples, State) :-
    set_session(nb_setval, Model, Examples, State).

set_session(Set, Model, Examples, Given) :-
    (   Given \== none
    ->  State = Given
    ;   Examples = [example(State, _, _)|_]
    ->  true
    ;   new_state([], [], State)
    ),
    findall(Symbol, ( model_symbol(Model, Symbol) ; examples_symbol(Examples, Symbol) ), Listed),
    sort(Listed, Symbols),
    compound_name_arguments(Numbered, examples, Examples),
    call(Set, pyndr_session, session(Model, Numbered)),
    keep_note(loaded, Symbols),
    set_state(Set, State, Symbols).

set_state(Set, State, Known) :-
    state_symbols(State, New),
    ord_union(Known, New, Symbols),
    call(Set, pyndr_state, now(State, Symbols)).

model_symbol(Model, Symbol) :-
    model_vocabulary(Model, Vocabulary),
    member(Symbol, Vocabulary).
model_symbol(Model, Symbol) :-
    model_concepts(Model, Concepts),
    member(Concept, Concepts),
    (   concept_symbol(Concept, Symbol)
    ;   Concept = concept(_, Body),
        formula_symbol(Body, Symbol)
    ).
model_symbol(Model, Symbol) :-
    (   model_rule(Model, _, Rule)
    ;   ( model_rewards(Model, Rules) ; model_ends(Model, Rules) ),
        member(Rule, Rules)
    ),
    (   ( formula_node(Rule, action(Name, Args)) ; formula_node(Rule, is_action(_, Name, Args, _)) ),
        action_symbol(action(Name, Args), Symbol)
    ;   rule_symbol(Rule, Symbol)
    ).

examples_symbol(Examples, Symbol) :-
    member(example(Before, Action, After), Examples),
    (   action_symbol(Action, Symbol)
    ;   member(State, [Before, After]),
        State \== none,
        state_symbols(State, Symbols),
        member(Symbol, Symbols)
    ).

action_symbol(action(Name, Args), action(Name, Arity)) :-
    length(Args, Arity).

%!  state_symbols(+State, -Symbols:list) is det.

state_symbols(State, Symbols) :-
    state_facts(State, Facts),
    findall(Symbol, ( member(Fact, Facts), fact_symbol(Fact, Symbol) ), Listed),
    sort(Listed, Symbols).

%!  session_note(+Name, -List:list) is det.
%!  keep_note(+Name, +List:list) is det.
%
%   Read and replace one of the lists that note/2 names.

session_note(Name, List) :-
    note(Name, Key),
    ( nb_current(Key, Kept) -> List = Kept ; List = [] ).

keep_note(Name, List) :-
    note(Name, Key),
    nb_setval(Key, List).

note(loaded,   pyndr_loaded).           % the symbols of the model and the examples
note(clauses,  pyndr_clauses).          % what queries have asserted; see database.pl
note(concepts, pyndr_concepts).         % the concepts among that
note(warnings, pyndr_warnings).         % those that have been given

%!  session_is_open is semidet.

session_is_open :-
    nb_current(pyndr_session, session(_, _)).

session(Model, Numbered) :-
    (   nb_current(pyndr_session, session(M, N))
    ->  Model-Numbered = M-N
    ;   new_model([], [], [], [], [], Model),
        Numbered = examples()
    ).

now(State, Symbols) :-
    (   nb_current(pyndr_state, now(S, Known))
    ->  State-Symbols = S-Known
    ;   new_state([], [], State),
        Symbols = []
    ).

%!  current_model(-Model) is det.
%!  current_concepts(-Concepts:list) is det.
%!  current_rules(-Rules:list) is det.
%!  loaded_model(-Model) is det.
%!  current_examples(-Examples:list) is det.
%!  current_example(?Number:integer, -Example) is nondet.
%!  current_state(-State) is det.
%
%   The current model is the loaded one, with the concepts that queries have asserted.

current_model(Model) :-
    loaded_model(Loaded),
    session_note(concepts, Asserted),
    add_concepts(Asserted, Loaded, Model).

current_concepts(Concepts) :-
    current_model(Model),
    model_concepts(Model, Concepts).

current_rules(Rules) :-
    loaded_model(Model),
    model_rules(Model, Rules).

loaded_model(Model) :-
    session(Model, _).

current_examples(Examples) :-
    session(_, Numbered),
    compound_name_arguments(Numbered, _, Examples).

current_example(Number, Example) :-
    session(_, Numbered),
    arg(Number, Numbered, Example).

current_state(State) :-
    now(State, _).

%!  for_every_action(?Number) is nondet.
%
%   The rule with this Number is one for every action.

for_every_action(Number) :-
    loaded_model(Model),
    model_rule(Model, Number, rule(_, _, _, _, _, _, any)).

%!  pays_every_action is semidet.
%
%   Some reward rule is for every action.

pays_every_action :-
    loaded_model(Model),
    model_rewards(Model, Rules),
    memberchk(reward_rule(rule(_, _, _, _, _, _, any), _, _), Rules).

%!  current_symbol(?Symbol) is nondet.
%
%   The model, an example or a state of this session has Symbol.

current_symbol(Symbol) :-
    now(_, Known),
    session_note(concepts, Asserted),
    maplist(concept_symbol, Asserted, Defined),
    append(Defined, Known, Symbols),
    (   ground(Symbol)
    ->  memberchk(Symbol, Symbols)
    ;   member(Symbol, Symbols)
    ).

%!  keep_state(+State) is det.

keep_state(State) :-
    now(_, Symbols),
    set_state(nb_setval, State, Symbols).

%!  with_state(+State, :Goal) is nondet.

with_state(State, Goal) :-
    now(Outer, Symbols),
    set_state(b_setval, State, Symbols),
    call(Goal),
    b_setval(pyndr_state, now(Outer, Symbols)).

%!  true_now(+Formula) is nondet.

true_now(Formula) :-
    current_concepts(Concepts),
    current_state(State),
    holds(Formula, Concepts, State).

%!  look_up(+Formula) is nondet.
%
%   As true_now/1, but the last answer leaves no choice for the top level to offer.

look_up(Formula) :-
    findall(Formula, true_now(Formula), Solutions),
    member(Formula, Solutions).
