:- module(pyndr_help,
          [ asks_for_help/1,            % +Query
            give_help/2                 % +Query, +Module
          ]).
:- use_module(library(lists), [member/2]).
:- use_module(listing, [list_name/2, list_session/0]).
:- use_module(names, [name_atom/2, query_error/2]).
:- use_module(session, [current_symbol/1]).
:- use_module(slips, [suggestion/3]).

/** <module> help/0,1 and listing/0,1 in a query

They are not exported, so a program that loads the library keeps Prolog's own.
*/

%!  asks_for_help(+Query) is semidet.

asks_for_help(Query) :-
    memberchk(Query, [help, help(_), listing, listing(_)]).

%!  give_help(+Query, +Module) is det.

give_help(help, _) =>
    forall(entry(Usage, Meaning, _), format('~w~t~38|~w~n', [Usage, Meaning])),
    format('~nThe model\'s predicates, functions and concepts are goals too. \c
            help(plan) says more about plan/3.~n').
give_help(listing, _) =>
    list_session.
give_help(Query, Module) =>
    Query =.. [Request, Topic],
    (   topic(Topic, Name, Arity),
        (   Request == help, explain(Name)
        ;   list_name(Name, Arity)
        ;   Request == listing, explain(Name)
        )
    ->  true
    ;   nonvar(Topic),  % Prolog's own, though it may have been built without its manual
        catch(Module:Query, error(existence_error(procedure, _), _), fail)
    ->  true
    ;   topic(Topic, Name, _)
    ->  findall(Known, ( entry_name(Known, _) ; current_symbol(S), arg(1, S, Known) ), Names),
        suggestion(Name, Names, Hint),
        query_error('there is no ~w for ~w~w', [Request, term(Topic), Hint])
    ;   query_error('~w takes a name, as in help(plan) or listing(on/2)', [Request])
    ).

topic(Topic, Name, Arity) :-
    nonvar(Topic),
    (   Topic = Written/Arity
    ->  name_atom(Written, Name)
    ;   name_atom(Topic, Name)
    ).

explain(Name) :-
    once(entry_name(Name, _)),
    forall(( entry_name(Name, Usage), entry(Usage, Meaning, Details) ),
           ( format('~w~n    ~w~n', [Usage, Meaning]),
             forall(member(Line, Details), format('    ~w~n', [Line]))
           )).

entry_name(Name, Usage) :-
    entry(Usage, _, _),
    atomic_list_concat([Name|_], '(', Usage).

% entry(Usage, Meaning, Details)
entry('state(State)', 'The state is this list of facts.', []).
entry('use_state(State)', 'Later queries are about State.',
      ['?- use_state([on(a, t), size(a) = 2]).']).
entry('in_state(State, Query)', 'Query succeeds with State as the state.', []).
entry('assertz(Clause)', 'Adds a fact to the state, or a concept.',
      ['?- assertz(on(b, a)).', '?- assertz((covered(X) :- on(_, X))).']).
entry('retract(Fact)', 'Takes a fact out of the state.', []).
entry('holds(Goal)', 'Goal is true in the state.',
      ['An unbound Goal ranges over the facts, the concepts and the values of functions.']).
entry('holds(Goal, State)', 'Goal is true in State.', []).
entry('object(X)', 'X is an object of the state.', []).
entry('closure(P, X, Y)', 'One or more steps of P lead from X to Y.', ['?- closure(on, a, Y).']).
entry('closure0(P, X, Y)', 'Zero or more steps of P lead from X to Y.', []).
entry('count(Y: Goals) >= N', 'At least N objects Y satisfy the list Goals.',
      ['Any comparison will do. count([Y, Z]: Goals) counts pairs.',
       '?- count(Y: [on(Y, t)]) = N.']).
entry('concept(Head, Body)', 'The model defines Head :- Body.', []).
entry('listing(Name)', 'Prints a concept, facts or an action\'s rules.',
      ['Without a name, it prints them all.']).
entry('rule(Rule, Action, Refs, Ctx, Outs)', 'The model has this rule.',
      ['Rule is its number or `default`. Then come its references, context and outcomes.',
       'A sixth argument is its independent group.',
       'A rule for every action matches any Action, and its group is `any`.']).
entry('covers(Rule, Action)', 'Rule predicts what Action does in the state.',
      ['Rule is `default` if no rule covers, or several do.']).
entry('covers(Rule, Action, Bindings)', 'And its variables name these objects.', []).
entry('outcome(Action, Changes, P)', 'Action makes Changes with probability P.',
      ['The likeliest comes first. Changes may be `noise`.']).
entry('successor(Action, Next, P)', 'Action leads to the state Next.',
      ['P is the probability. The likeliest comes first.']).
entry('achieves(Action, Goal, P)', 'Action makes Goal true with probability P.',
      ['Goal is false now, and P is above zero. Action may be unbound.',
       '?- achieves(Action, on(a, b), P).']).
entry('reward(Action, R)', 'Action pays R on average.',
      ['Action may be unbound. why(reward(Action, R)) shows what each reward rule adds,',
       'and listing(reward_rule) prints those rules.']).
entry('probability(Actions, Goal, P)', 'Goal is true after the list Actions.',
      ['P is the exact probability. Noise counts as failure.',
       '?- probability([pickup(a), puton(b)], on(a, b), P).']).
entry('plan(Goal, Actions, P)', 'The list Actions reaches Goal.',
      ['P is the probability. The shortest comes first, and of those the likeliest.',
       '?- plan(on(a, b), Actions, P).', '?- length(Actions, 3), plan(on(a, b), Actions, P).']).
entry('why(Goal)', 'Prints a proof.',
      ['Goal may also be an action, or covers(Rule, Action). why/2 gives the proof as a term.']).
entry('why_not(Goal)', 'Prints what stands in the way.',
      ['Goal may also be an action, or covers(Rule, Action). why_not/2 gives it as a term.']).
entry('example(N, State, Action, Next)', 'This is the Nth example.', []).
entry('covers_example(Rule, N)', 'Rule governs example N.', []).
entry('noise_example(Rule, N)', 'It does, and no outcome explains the example.', []).
entry('load_model(File)', 'Reads a model, in place of the last one.', []).
entry('load_examples(Files)', 'Reads transition terms, in place of the last.', []).
