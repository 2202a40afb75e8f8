:- module(pyndr_why,
          [ why/1,                      % ?Goal
            why/2,                      % ?Goal, -Tree
            why_not/1,                  % +Goal
            why_not/2                   % +Goal, -Tree
          ]).
:- use_module(library(apply), [maplist/2]).
:- use_module(library(lists), [append/3, member/2, nth1/3, same_length/2]).
:- use_module('../files/syntax', [formula_goal/2]).
:- use_module('../rules', [covers/4, referents/4]).
:- use_module(actions, [covers/2, covers/3]).
:- use_module(language, [asked_action/2, asked_formula/2, users_atom/2]).
:- use_module(names).
:- use_module(proofs).
:- use_module(session).
:- use_module(states, [with_objects/3]).
:- use_module(trees, [print_tree/1]).
:- use_module(truth, [object/1]).

/** <module> Explanations of goals and of coverage

Goal is in the concept language, or is covers(Rule, Action), or is an action.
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
    ;   memberchk(Subject, [action(Written), covers(Number, Written, Bindings)]),
        covers(Number, Written, Bindings),
        coverage(Number, Written, Found)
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
        coverage(default, Written, yes(covers(_, Action), _, Trees)),
        Found = no(Action, no_rule, Trees)
    ;   Subject = covers(Number, Written, _),
        (   var(Number)
        ->  ground_action(Written, Action),
            rule_for(Action, Number)
        ;   check_rule(Number, Written),
            ground_action(Written, _)
        ),
        coverage(Number, Written, Found),
        Found = no(_, _, _)
    ),
    Tree = Found.

print_each(Explain, Goal) :-
    (   ground(Goal)
    ->  once(call(Explain, Goal, Tree))
    ;   call(Explain, Goal, Tree)
    ),
    print_tree(Tree).

subject(Asked, Subject) :-
    (   ( var(Asked) ; users_atom(Asked, _) )
    ->  Subject = goal(Asked)
    ;   ( Asked = pyndr:Goal -> true ; Goal = Asked ),
        nonvar(Goal),
        ( Goal = covers(Number, Action) ; Goal = covers(Number, Action, Bindings) )
    ->  Subject = covers(Number, Action, Bindings)
    ;   Asked = holds(Goal)
    ->  Subject = goal(Goal)
    ;   named(Asked, Name, Args),
        length(Args, Arity),
        current_symbol(action(Name, Arity))
    ->  Subject = action(Asked)
    ;   Subject = goal(Asked)
    ).

ground_action(Written, Action) :-
    asked_action(Written, Action),
    term_variables(Action, Variables),
    maplist(object, Variables).

rule_for(action(Name, Args), Number) :-
    current_model(model(_, _, _, Rules, _)),
    nth1(Number, Rules, rule(action(Name, Parameters), _, _, _, _, _, _)),
    same_length(Args, Parameters).

% Also makes an unbound action one of the rule's own.
check_rule(Number, Written) :-
    current_model(model(_, _, _, Rules, _)),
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

% Tree says whether the rule governs the ground action, and why.
coverage(Number, Written, Tree) :-
    asked_action(Written, Action),
    asked_action(Plain, Action),
    Action = action(_, Args),
    current_state(Now),
    with_objects(Args, Now, State),
    with_state(State, once(rule_tree(Number, Action, Plain, Found))),
    Tree = Found.

rule_tree(default, Action, Plain, Tree) :-
    covers(Number, Plain),
    (   Number == default
    ->  findall(Each, ( rule_for(Action, N), once(rule_tree(N, Action, Plain, Each)) ), Trees),
        Tree = yes(covers(default, Plain), no_rule, Trees)
    ;   rule_tree(Number, Action, Plain, Proof),
        Tree = no(covers(default, Plain), other_rule, [Proof])
    ).
rule_tree(Number, Action, Plain, Tree) :-
    current_model(model(_, _, Concepts, Rules, _)),
    current_state(State),
    nth1(Number, Rules, Stored),
    copy_term(Stored, Rule),
    rule_bindings(Rule, Bindings),
    Rule = rule(Pattern, References, Context, _, _, _, _),
    Goal = covers(Number, Plain),
    (   Pattern \= Action
    ->  asked_action(Other, Pattern),
        Tree = no(Goal, other_action(Other), [])
    ;   Pattern = Action,
        conditions(References, Context, Bindings, Trees),
        findall(N, ( nth1(N, Rules, R), covers(R, Concepts, State, Action) ), Covering),
        (   Covering == [Number]
        ->  Tree = yes(Goal, rule, Trees)
        ;   memberchk(Number, Covering)
        ->  Tree = no(Goal, overlap(Covering), Trees)
        ;   Tree = no(Goal, rule, Trees)
        )
    ).

% The references in turn and then the context, as far as the first that fails.
conditions([], Context, _, Trees) :-
    (   append(Before, [Literal|_], Context),
        failure(Literal, Tree)
    ->  proofs(and(Before), Proofs),
        append(Proofs, [Tree], Trees)
    ;   proofs(and(Context), Trees)
    ).
conditions([Reference|References], Context, Bindings, [Tree|Trees]) :-
    Reference = reference(Variable, Restriction),
    once(( member(Name-Named, Bindings), Named == Variable )),
    copy_term(Reference, reference('$VAR'(Name), Shown)),
    formula_goal(and(Shown), Goal),
    current_model(model(_, _, Concepts, _, _)),
    current_state(State),
    referents(Reference, Concepts, State, Objects),
    (   Objects = [Variable]
    ->  proofs(and(Restriction), Proofs),
        Tree = yes('$VAR'(Name):Goal, object(Variable), Proofs),
        conditions(References, Context, Bindings, Trees)
    ;   Trees = [],
        Tree = no('$VAR'(Name):Goal, Reason, Causes),
        (   Objects == []
        ->  Reason = no_object,
            append(Restriction, [object(Variable)], Ranged),
            no_referent(Variable, Ranged, Causes)
        ;   Reason = several(Objects),
            findall(and(Restriction), member(Variable, Objects), Cases),
            some_trees(first_proof, Cases, Causes)
        )
    ).

% A restriction that begins with a test means it of each object in turn.
no_referent(Variable, Literals, Trees) :-
    (   Literals = [atom(_, _)|_]
    ->  failures(and(Literals), Trees)
    ;   failures(and([object(Variable)|Literals]), Trees)
    ).
