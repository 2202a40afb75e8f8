:- module(pyndr_sequences,
          [ probability/3,              % +Actions, ?Goal, -Probability
            problem/4,                  % +Actions, +Formula, +State, -Problem
            ended/2,                    % +Problem, +State
            step/4,                     % +Problem, +State, +Action, -Nexts
            merged/2                    % +Pairs, -Belief
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/3, member/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../draws', [ranked/2]).
:- use_module('../formula', [holds/3]).
:- use_module('../model', [model_concepts/2, model_settings/2]).
:- use_module('../rules', [draws/4]).
:- use_module(chances, [chance/5, next_states/4, possible_instance/4]).
:- use_module(language, [asked_action/2, asked_formula/2]).
:- use_module(names, [query_error/2]).
:- use_module(relevance, [relevant/6]).
:- use_module(session, [current_concepts/1, current_model/1, current_state/1]).
:- use_module(slips, [check_objects/1]).
:- use_module(states, [with_objects/3]).

/** <module> What a list of actions does

Each action is taken whatever came of those before it. A _belief_ lists the states that
may have been reached, as Probability-State. Noise leads to no known state, so its share
drops out. Once an episode has ended, actions change nothing.
*/

% An action takes some seconds to follow from so many states.
most_states(20_000).

%!  probability(+Actions:list, ?Goal, -Probability:float) is nondet.
%
%   Goal is true after Actions with Probability, noise apart. There is an answer for
%   each instance of Goal that may be true, or else one answer, with Probability 0.0.
%
%   ```
%   ?- probability([puton(b1), pickup(b2)], inhand(b2), P).
%   P = 0.72.
%   ```

probability(Written, Goal, Probability) :-
    (   is_list(Written),
        ground(Written)
    ->  maplist(asked_action, Written, Actions)
    ;   query_error('expected a list of actions without variables, such as [pickup(a)], but \c
                     found ~w; plan/3 finds actions', [term(Written)])
    ),
    asked_formula(Goal, Formula),
    check_objects(Actions-Formula),
    current_state(Now),
    foldl(with_arguments, Actions, Now, State),
    problem(Actions, Formula, State, Problem),
    last_draws(Problem, Actions, State, Lasts),
    current_concepts(Concepts),
    findall(Formula-P, instance_chance(Formula, Concepts, Lasts, P), Answers),
    (   Answers == []
    ->  Probability = 0.0
    ;   sort(2, @>=, Answers, Sorted),
        member(Formula-Probability, Sorted)
    ).

with_arguments(action(_, Args), State0, State) :-
    with_objects(Args, State0, State).

% The results of the last action are never listed, since the goal can be tested a part at a time.
last_draws(Problem, Actions, Start, Lasts) :-
    (   append(Earlier, [Last], Actions)
    ->  foldl(progress(Problem), Earlier, [1.0-Start], Belief),
        findall(last(P, State, Draws),
                ( member(P-State, Belief), onward_draws(Problem, State, Last, Draws) ),
                Lasts)
    ;   Lasts = [last(1.0, Start, [])]
    ).

instance_chance(Formula, Concepts, Lasts, Probability) :-
    distinct(Formula,
             ( member(last(_, S, Ds), Lasts), possible_instance(Formula, Concepts, S, Ds) )),
    aggregate_all(sum(P0*P),
                  ( member(last(P0, State, Draws), Lasts),
                    chance(Formula, Concepts, State, Draws, P)
                  ),
                  Sum),
    Sum > 0,
    Probability is min(1.0, Sum).

progress(Problem, Action, Belief0, Belief) :-
    findall(Next-P,
            ( member(P0-State, Belief0),
              step(Problem, State, Action, Nexts),
              member(P1-Next, Nexts),
              P is P0*P1
            ),
            Pairs),
    merged(Pairs, Belief).

%!  merged(+Pairs:list(pair), -Belief:list(pair)) is det.
%
%   Belief has the sum of the State-Probability pairs of each state.

merged(Pairs, Belief) :-
    ranked(Pairs, Belief),
    length(Belief, Count),
    most_states(Most),
    (   Count =< Most
    ->  true
    ;   query_error('the actions lead to over ~D states that bear on the goal, so its exact \c
                     probability is out of reach; ask about fewer actions or objects', [Most])
    ).

%!  problem(+Actions:list, +Formula, +State, -Problem) is det.
%
%   Problem is problem(Model, Patterns, Useful). The arguments are those of relevant/6.

problem(Actions, Formula, State, problem(Model, Patterns, Useful)) :-
    current_model(Model),
    findall(Ending, ending(Model, Ending), Endings),
    relevant(Model, State, Actions, and([Formula|Endings]), Patterns, Useful).

ending(Model, atom(Name, [])) :-
    model_settings(Model, Settings),
    memberchk(ending(Name), Settings).

%!  ended(+Problem, +State) is semidet.

ended(problem(Model, _, _), State) :-
    ending(Model, Ending),
    model_concepts(Model, Concepts),
    once(holds(Ending, Concepts, State)).

%!  step(+Problem, +State, +Action, -Nexts:list(pair)) is det.
%
%   Nexts is the belief after Action. Facts that are not relevant stay as they were.

step(Problem, State, Action, Nexts) :-
    onward_draws(Problem, State, Action, Draws),
    arg(2, Problem, Patterns),
    next_states(Patterns, State, Draws, Nexts).

onward_draws(Problem, State, Action, Draws) :-
    (   ended(Problem, State)
    ->  Draws = []
    ;   arg(1, Problem, Model),
        draws(Model, State, Action, Draws)
    ).
