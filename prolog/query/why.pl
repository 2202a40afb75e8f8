:- module(pyndr_why,
          [ why/1,                      % ?Goal
            why/2,                      % ?Goal, -Tree
            why_not/1,                  % +Goal
            why_not/2                   % +Goal, -Tree
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [nth1/3]).
:- use_module(actions, [covers/2, covers/3]).
:- use_module(coverage, [coverage/4, rule_for/2]).
:- use_module(language, [asked_action/2, asked_formula/2, users_atom/2]).
:- use_module(names).
:- use_module(proofs).
:- use_module(rewards, [is_reward/2, reward_tree/3]).
:- use_module(session).
:- use_module(slips, [check_objects/1]).
:- use_module(trees, [print_tree/1]).
:- use_module(truth, [object/1]).

/** <module> Explanations of goals and of coverage

Goal is in the concept language, or is covers(Rule, Action), reward(Action, R) or an action.
proofs.pl describes the trees.
*/

%!  why(?Goal) is nondet.
%!  why(?Goal, -Tree) is nondet.
%
%   Goal is true, as Tree shows. why/1 prints the tree.

why(Goal) :-
    print_each(why, Goal).

why(Asked, Tree) :-
    subject(Asked, Subject),
    (   Subject = goal(Goal)
    ->  asked_formula(Goal, Formula),
        proof(Formula, Found)
    ;   Subject = action(Written)
    ->  covers(Number, Written),
        ( Number == default -> \+ has_rule(Written) ; true ),
        coverage(Number, Written, [], Found)
    ;   Subject = reward(Written, Given)
    ->  reward_tree(Written, Reward, Found),
        is_reward(Reward, Given)
    ;   Subject = covers(Number, Written)
    ->  covers(Number, Written),
        coverage(Number, Written, [], Found)
    ;   Subject = covers(Number, Written, Bindings),
        covers(Number, Written, Bindings),
        coverage(Number, Written, Bindings, Found)
    ),
    Tree = Found.

%!  why_not(+Goal) is nondet.
%!  why_not(+Goal, -Tree) is nondet.
%
%   Goal is false, as Tree shows. why_not/1 prints the tree. An unbound rule or
%   action ranges over the rules and the objects.

why_not(Goal) :-
    print_each(why_not, Goal).

why_not(Asked, Tree) :-
    subject(Asked, Subject),
    (   Subject = goal(Goal)
    ->  asked_formula(Goal, Formula),
        failure(Formula, Found)
    ;   Subject = action(Written)
    ->  ground_action(Written, _),
        \+ has_rule(Written),
        coverage(default, Written, [], yes(covers(_, Action), _, Trees)),
        Found = no(Action, no_rule, Trees)
    ;   Subject = reward(Written, Given)
    ->  reward_tree(Written, Reward, yes(_, _, Trees)),
        \+ is_reward(Reward, Given),
        Found = no(Subject, sum(Reward), Trees)
    ;   memberchk(Subject-Bindings, [covers(Number, Written)-[], covers(Number, Written, B)-B]),
        (   var(Number)
        ->  ground_action(Written, Action),
            rule_for(Action, Number)
        ;   check_rule(Number, Written),
            ground_action(Written, _)
        ),
        coverage(Number, Written, Bindings, Found),
        Found = no(_, _, _)
    ),
    Tree = Found.

% What happens whatever the action does not say whether the action works.
has_rule(Written) :-
    covers(Number, Written),
    Number \== default,
    \+ for_every_action(Number),
    !.

% A ground goal has one answer, though an action has a tree for each of its rules.
print_each(Explain, Goal) :-
    (   ground(Goal)
    ->  findall(Tree, call(Explain, Goal, Tree), Trees),
        Trees \== [],
        maplist(print_tree, Trees)
    ;   call(Explain, Goal, Tree),
        print_tree(Tree)
    ).

subject(Asked, Subject) :-
    (   ( var(Asked) ; users_atom(Asked, _) )
    ->  Subject = goal(Asked)
    ;   ( Asked = pyndr:Goal -> true ; Goal = Asked ),
        nonvar(Goal),
        ( Goal = covers(_, _) ; Goal = covers(_, _, _) )
    ->  Subject = Goal
    ;   Asked = holds(Goal)
    ->  Subject = goal(Goal)
    ;   named(Asked, Name, Args),
        length(Args, Arity),
        current_symbol(action(Name, Arity))
    ->  Subject = action(Asked)
    ;   ( Asked = pyndr:Goal -> true ; Goal = Asked ),
        subsumes_term(reward(_, _), Goal)
    ->  Subject = Goal
    ;   Subject = goal(Asked)
    ).

ground_action(Written, Action) :-
    asked_action(Written, Action),
    check_objects(Action),
    term_variables(Action, Variables),
    maplist(object, Variables).

% Also makes an unbound action one of the rule's own.
check_rule(Number, Written) :-
    current_rules(Rules),
    (   Number == default
    ->  true
    ;   integer(Number),
        Number > 0,
        nth1(Number, Rules, Rule)
    ->  (   var(Written)
        ->  copy_term(Rule, rule(Action, _, _, _, _, _, _)),
            asked_action(Written, Action)
        ;   true
        )
    ;   query_error('the model has no rule ~w', [term(Number)])
    ).
