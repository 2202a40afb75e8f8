:- module(pyndr_listing,
          [ list_session/0,
            list_name/2                 % +Name, ?Arity
          ]).
:- use_module(library(apply), [foldl/4, maplist/2]).
:- use_module(library(lists), [member/2]).
:- use_module(library(prolog_code), [comma_list/2]).
:- use_module('../model', [model_ends/2, model_rewards/2]).
:- use_module('../state', [state_facts/2]).
:- use_module(actions, [rule/6]).
:- use_module(database, [asserted_clause/2]).
:- use_module(names, [name_variable/3, write_options/1]).
:- use_module(rewards, [written_reward_rule/3]).
:- use_module(session, [current_state/1, current_symbol/1, loaded_model/1]).
:- use_module(truth, [concept/2]).

/** <module> The session's facts, concepts and rules, as a file would have them
*/

%!  list_session is det.

list_session :-
    forall(item(_, _, Item), print_item(Item)).

%!  list_name(+Name:atom, ?Arity) is semidet.
%
%   Fails if the session has no such name. `rule` stands for all the rules.

list_name(Name, Arity) :-
    findall(Item, item(Name, Arity, Item), Items),
    (   Items \== []
    ->  maplist(print_item, Items)
    ;   current_symbol(Symbol),
        Symbol =.. [_, Name, Arity]
    ->  format('% The state has no fact about ~q/~d.~n', [Name, Arity])
    ;   Name == rule,
        forall(rule_item(_, Item), print_item(Item))
    ).

item(Name, Arity, Fact) :-
    current_state(State),
    state_facts(State, Facts),
    member(Fact, Facts),
    about(Fact, Name, Arity).
item(Name, Arity, (Head :- Body)) :-
    concept(Head, Body),
    about(Head, Name, Arity),
    \+ asserted_clause(Name/Arity, _).
item(Name, Arity, Clause) :-
    asserted_clause(Name/Arity, Clause).
item(Name, Arity, Item) :-
    rule_item(Action, Item),
    (   nonvar(Action)
    ->  functor(Action, Name, Arity)
    ;   once(( var(Name) ; current_symbol(action(Name, Arity)) ))
    ).
item(Kind, _, Item) :-
    loaded_model(Model),
    (   Kind = reward_rule, model_rewards(Model, Rules)
    ;   Kind = ending_rule, model_ends(Model, Rules)
    ),
    member(Rule, Rules),
    written_reward_rule(Kind, Rule, Item).

about(Head, Name, Arity) :-
    ( Head = (Function = _) -> functor(Function, Name, Arity) ; functor(Head, Name, Arity) ).

rule_item(Action, rule(Number, Action, References, Context, Outcomes, Options)) :-
    rule(Number, Action, References, Context, Outcomes, Group),
    ( memberchk(Group, [0, any]) -> Options = [] ; Options = [[group(Group)]] ).

print_item(Item) :-
    (   Item = rule(_, Action, _, _, [_|_], _),
        nonvar(Action)
    ->  true
    ;   ignore(Item = rule(_, '$VAR'('A'), _, _, [_|_], _)),
        term_singletons(Item, Singletons),
        maplist(=('$VAR'('_')), Singletons)
    ),
    term_variables(Item, Variables),
    foldl(name_variable, Variables, 0, _),
    print_clause(Item).

print_clause(rule(default, Action, _, _, Outcomes, Options)), is_list(Outcomes) =>
    print_terms('default_rule(', [Action, Outcomes|Options], ', ', ').').
print_clause(rule(Number, Action, References, Context, Outcomes, Options)), is_list(Outcomes) =>
    format('% Rule ~d~n', [Number]),
    print_terms('rule(', [Action, References, Context, Outcomes|Options], ',\n     ', ').').
print_clause((Head :- Body)) =>
    comma_list(Body, Goals),
    print_terms('', [Head], '', ' :-'),
    print_terms('    ', Goals, ',\n    ', '.').
print_clause(Fact) =>
    print_terms('', [Fact], '', '.').

print_terms(Open, [First|Others], Separator, Close) :-
    write_options(Options),
    format('~w~W', [Open, First, [priority(999)|Options]]),
    forall(member(Term, Others), format('~w~W', [Separator, Term, [priority(999)|Options]])),
    format('~w~n', [Close]).
