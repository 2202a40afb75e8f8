:- module(pyndr_reward,
          [ offer/5,                    % +RewardRule, +Concepts, +State, +Action, -Value
            step_total/6                % +RewardRules, +Concepts, +State, +Action, +Next, -Total
          ]).
:- use_module(library(lists), [member/2, sum_list/2]).
:- use_module(formula, [holds/3, value/4]).
:- use_module(rules, [covers/4]).

/** <module> What one step pays

These clauses define what a reward rule means. planning/payments.pl gives the same
answers for many states at once.

A reward rule is reward_rule(Rule, Amount, After):

  - Rule is a rule of rules.pl with no outcomes. Reward rules are never rivals.
  - Amount is a side of a comparison (see formula.pl), which is read in the state.
  - After is a list of literals, which are read in the next state.

A model's ending rules have the same form.
*/

%!  offer(+RewardRule, +Concepts:list, +State, +Action, -Value:number) is nondet.
%
%   Binds the variables of RewardRule in each way that covers Action in State. That
%   way pays Value if the literals After then hold. An amount that is no number is 0.

offer(reward_rule(Rule, Amount, _), Concepts, State, Action, Value) :-
    covers(Rule, Concepts, State, Action),
    ( value(Amount, Concepts, State, Number), number(Number) -> Value = Number ; Value = 0 ).

%!  step_total(+RewardRules:list, +Concepts:list, +State, +Action, +Next, -Total:float) is det.
%
%   RewardRules pay Total when Action leads from State to Next.

step_total(RewardRules, Concepts, State, Action, Next, Total) :-
    findall(Value,
            (   member(RewardRule, RewardRules),
                offer(RewardRule, Concepts, State, Action, Value),
                RewardRule = reward_rule(_, _, After),
                once(holds(and(After), Concepts, Next))
            ),
            Values),
    sum_list([0.0|Values], Total).
