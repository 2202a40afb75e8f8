:- module(pyndr_bridge_reward,
          [ request/3                   % +Name, +Arguments, -Answer
          ]).
:- use_module(library(apply), [maplist/3]).
:- use_module('../model', [model_concepts/2, model_ends/2, model_rewards/2]).
:- use_module('../query/expectation', [expected_reward/4]).
:- use_module('../reward', [step_total/6]).
:- use_module('../state', [apply_changes/3]).
:- use_module(wire, [decode_changes/2, decode_state/2]).

/** <module> What Python asks about the rewards of examples
*/

%!  request(+Name, +Arguments:list, -Answer) is det.

request(Name, [Model, Cases], Answers) :-
    Message = 'the sum of the reward rules is too large for a floating-point number',
    catch(maplist(answer(Name, Model), Cases, Answers),
          error(evaluation_error(float_overflow), _),
          throw(error(pyndr_error(@(none), @(none), Message), _))).

answer(expected, Model, [Before, Name, Args, _], Reward) :-
    decode_state(Before, State),
    catch(expected_reward(Model, State, action(Name, Args), Reward),
          error(pyndr_query(_), _),     % the exact value is out of reach
          Reward = @(none)).
answer(totals, Model, [Before, Name, Args, Observed], [Reward, End]) :-
    decode_state(Before, State),
    decode_changes(Observed, Changes),
    apply_changes(Changes, State, Next),
    model_concepts(Model, Concepts),
    model_rewards(Model, Rewards),
    model_ends(Model, Ends),
    step_total(Rewards, Concepts, State, action(Name, Args), Next, Reward),
    step_total(Ends, Concepts, State, action(Name, Args), Next, End).
