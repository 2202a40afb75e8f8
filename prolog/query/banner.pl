:- module(pyndr_banner,
          [ print_banner/0
          ]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module('../files/model_file', [rule_conditions/2]).
:- use_module('../state', [state_facts/2]).
:- use_module(actions, [covers/2]).
:- use_module(examples, [example/4]).
:- use_module(names, [write_options/1]).
:- use_module(session).
:- use_module(states, [list_state/2]).
:- use_module(translate, [solve/2]).
:- use_module(truth, [concept/2]).
:- use_module(why, [why_not/2]).

/** <module> The shell's greeting

Each query is tried before it is shown, so each has an answer in this session.
*/

%!  print_banner is det.

print_banner :-
    current_concepts(Concepts),
    current_rules(Rules),
    current_examples(Examples),
    maplist(counted, [rule-Rules, concept-Concepts, example-Examples], Counts),
    format('pyndr: ~w, ~w, ~w. Queries to try:~n~n', Counts),
    current_state(Now),
    (   state_facts(Now, []),
        made_up_facts(Rules, Facts)
    ->  list_state(Facts, State),
        suggest(use_state(Facts), [], 'choose a state')
    ;   State = Now
    ),
    with_state(State, forall(topic(Topic, Comment), ignore(try(Topic, Comment)))),
    format('~nType help. for more. Press ; for the next answer, and Ctrl-D to leave.~n~n').

counted(Noun-Items, Text) :-
    length(Items, Count),
    (   Count =:= 1
    ->  format(atom(Text), '1 ~w', [Noun])
    ;   format(atom(Text), '~D ~ws', [Count, Noun])
    ).

% Facts that meet a rule's conditions, about objects called a, b and so on.
made_up_facts(Rules, Facts) :-
    member(Stored, Rules),
    copy_term(Stored, Rule),
    Rule = rule(_, References, Context, _, _, _, _),
    term_variables(References-Context, Variables),
    foldl(name_object, Variables, 0, _),
    rule_conditions(Rule, Literals),
    findall(Fact,
            ( member(atom(Name, Args), Literals), Fact =.. [Name|Args], \+ concept(Fact, _) ),
            Listed),
    sort(Listed, Facts),
    Facts \== [].

name_object(Object, Index, Next) :-
    format(atom(Upper), '~W', ['$VAR'(Index), [numbervars(true)]]),
    downcase_atom(Upper, Object),
    Next is Index + 1.

topic(concept,  'a concept of the model').
topic(truth,    'what is true').
topic(rules,    'the rules').
topic(coverage, 'which rule covers which action').
topic(outcomes, 'what an action does').
topic(why,      'a proof').
topic(why_not,  'what stands in the way').
topic(examples, 'which examples a rule covers').

% A suggestion that takes more inferences than this is left out, so that the prompt comes at once.
most_inferences(500_000).

try(Topic, Comment) :-
    most_inferences(Most),
    catch(call_with_inference_limit(working(Topic, Query, Names), Most, Result),
          error(_, _), fail),
    Result \== inference_limit_exceeded,
    suggest(Query, Names, Comment).

working(Topic, Query, Names) :-
    query(Topic, Plain, Names),
    functor(Plain, Name, Arity),
    (   Topic \== concept,
        current_symbol(predicate(Name, Arity))
    ->  Query = pyndr:Plain
    ;   Query = Plain
    ),
    \+ \+ with_output_to(string(_), solve(Query, user)),
    !.

query(concept, Head, Names) :-
    findall(Defined, concept(Defined, _), Heads),
    last(Heads, Head),
    term_variables(Head, Variables),
    named_variables(Variables, ['X', 'Y', 'Z', 'W', 'V'], Names).
query(truth, holds(Fact), ['Fact'=Fact]).
query(truth, state(State), ['State'=State]).
query(rules, rule(N, A, R, C, O), ['N'=N, 'Action'=A, 'Refs'=R, 'Context'=C, 'Outcomes'=O]).
query(coverage, covers(R, A, B), ['Rule'=R, 'Action'=A, 'Bindings'=B]).
query(outcomes, outcome(Action, C, P), ['Changes'=C, 'P'=P]) :-
    sample_action(_, Action).
query(why, why(covers(Number, Action)), []) :-
    sample_action(Number, Action),
    Number \== default.
query(why_not, why_not(covers(Number, Action)), []) :-
    rule_number(Number),
    once(why_not(covers(Number, Action), _)).
query(examples, covers_example(Rule, N), ['Rule'=Rule, 'N'=N]).

named_variables([], _, []).
named_variables([Variable|Variables], [Name|Names], [Name=Variable|Pairs]) :-
    named_variables(Variables, Names, Pairs).

sample_action(Number, Action) :-
    example(1, _, Action, _),
    covers(Number, Action),
    Number \== default.
sample_action(Number, Action) :-
    ( rule_number(Number) ; Number = default ),
    covers(Number, Action).

rule_number(Number) :-
    current_rules(Rules),
    length(Rules, Count),
    between(1, Count, Number).

suggest(Query, Names, Comment) :-
    write_options(Options),
    format('  ?- ~W.~t~48| % ~w~n', [Query, [variable_names(Names)|Options], Comment]).
