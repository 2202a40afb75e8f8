:- module(pyndr_coverage,
          [ coverage/4,                 % +Rule, +Action, +Bindings, -Tree
            rule_for/2                  % +Action, ?Rule
          ]).
:- use_module(library(apply), [include/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, same_length/2]).
:- use_module('../files/syntax', [formula_goal/2]).
:- use_module('../rules', [covers/4, governing_rules/4, part/3, referents/4]).
:- use_module(language, [asked_action/2]).
:- use_module(names).
:- use_module(proofs).
:- use_module(session).
:- use_module(states, [with_objects/3]).

/** <module> Why a rule governs an action, or does not

proofs.pl describes the trees.
*/

%!  coverage(+Rule, +Action, +Bindings:list(pair), -Tree) is det.
%
%   Tree says whether Rule governs the ground Action, and why. If Rule has each/2 and
%   Bindings names its object, Tree is about that object alone.

coverage(Number, Written, Bindings, Tree) :-
    asked_action(Written, Action),
    asked_action(Plain, Action),
    Action = action(_, Args),
    current_state(Now),
    with_objects(Args, Now, State),
    with_state(State, once(rule_tree(Number, Action, Plain, Bindings, Found))),
    Tree = Found.

%!  rule_for(+Action, ?Rule:integer) is nondet.
%
%   Rule has the name and arity of Action.

rule_for(action(Name, Args), Number) :-
    stored_rule(Number, rule(action(Name, Parameters), _, _, _, _, _, _)),
    same_length(Args, Parameters).

stored_rule(Number, Rule) :-
    current_rules(Rules),
    nth1(Number, Rules, Stored),
    copy_term(Stored, Rule).

governing(Action, Pairs) :-
    current_model(Model),
    current_state(State),
    governing_rules(Model, State, Action, Pairs).

rule_tree(default, Action, Plain, _, Tree) :-
    governing(Action, Pairs),
    (   \+ ( member(Number-_, Pairs), integer(Number) )
    ->  findall(N, rule_for(Action, N), Numbers),
        Tree = yes(covers(default, Plain), no_rule, Trees)
    ;   memberchk(default-Default, Pairs)
    ->  part(default, Default, Group-[]),
        findall(N, ( rule_for(Action, N), stored_rule(N, R), part(N, R, Group-[]) ), Numbers),
        Tree = yes(covers(default, Plain), no_rule_in(Group), Trees)
    ;   findall(N, ( member(N-R, Pairs), part(N, R, _-[]) ), Numbers),
        Tree = no(covers(default, Plain), other_rule, Trees)
    ),
    findall(Each, ( member(N, Numbers), once(rule_tree(N, Action, Plain, [], Each)) ), Trees).
rule_tree(Number, Action, Plain, Given, Tree) :-
    stored_rule(Number, Rule),
    rule_bindings(Rule, Bindings),
    Rule = rule(Pattern, References, _, _, _, _, _),
    Goal = covers(Number, Plain),
    (   Pattern \= Action
    ->  asked_action(Other, Pattern),
        Tree = no(Goal, other_action(Other), [])
    ;   Pattern = Action,
        (   References = [each(Variable, _)|_]
        ->  variable_name(Bindings, Variable, Name),
            (   is_list(Given),
                member(Name-Written, Given),
                name_atom(Written, Object)
            ->  object_tree(Goal, Rule, Bindings, Object, Tree)
            ;   each_tree(Goal, Rule, Bindings, Tree)
            )
        ;   verdict(Goal, Rule, Bindings, [], Tree)
        )
    ).

% A rule with each/2 governs the action if it does so for some object.
each_tree(Goal, Rule, Bindings, Tree) :-
    Rule = rule(Action, [Each|_], _, _, _, _, _),
    fitting(Each, Objects),
    arg(1, Goal, Number),
    governing(Action, Pairs),
    include(governed(Number, Pairs), Objects, Governed),
    (   Objects == []
    ->  shown(Each, Bindings, Shown),
        Each = each(Variable, Restriction),
        none_fits(Variable, Restriction, Causes),
        Tree = no(Goal, rule, [no(Shown, no_object, Causes)])
    ;   Governed == []
    ->  some_trees(object_tree(Goal, Rule, Bindings), Objects, Trees),
        Tree = no(Goal, each(Objects), Trees)
    ;   some_trees(object_tree(Goal, Rule, Bindings), Governed, Trees),
        Tree = yes(Goal, each(Governed), Trees)
    ).

governed(Number, Pairs, Object) :-
    memberchk(Number-rule(_, [each(Object, _)|_], _, _, _, _, _), Pairs).

object_tree(covers(Number, Plain), Open, Names, Object, Tree) :-
    copy_term(Open-Names, Rule-Bindings),
    Rule = rule(_, [Each|_], _, _, _, _, _),
    Each = each(Variable, Restriction),
    variable_name(Bindings, Variable, Name),
    shown(Each, Bindings, Shown),
    Variable = Object,
    Goal = covers(Number, Plain, [Name-Object]),
    (   failure(and([object(Object)|Restriction]), Cause)
    ->  Tree = no(Goal, rule, [no(Shown, fits(Object), [Cause])])
    ;   proofs(and(Restriction), Proofs),
        verdict(Goal, Rule, Bindings, [yes(Shown, fits(Object), Proofs)], Tree)
    ).

% Known explains the first references, whose variables are bound already.
verdict(Goal, Rule, Bindings, Known, Tree) :-
    Rule = rule(Action, References, Context, _, _, _, _),
    same_length(Known, Bound),
    append(Bound, Open, References),
    conditions(Open, Context, Bindings, Others),
    append(Known, Others, Trees),
    arg(1, Goal, Number),
    part(Number, Rule, Part),
    findall(N, covering_rival(Action, Part, N), Covering),
    (   Covering == [Number]
    ->  Tree = yes(Goal, rule, Trees)
    ;   memberchk(Number, Covering)
    ->  Tree = no(Goal, overlap(Covering), Trees)
    ;   Tree = no(Goal, rule, Trees)
    ).

covering_rival(Action, Part, Number) :-
    current_concepts(Concepts),
    current_state(State),
    stored_rule(Number, Rule),
    part(Number, Rule, Part),
    covers(Rule, Concepts, State, Action).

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
    shown(Reference, Bindings, Shown),
    fitting(Reference, Objects),
    (   Objects = [Variable]
    ->  proofs(and(Restriction), Proofs),
        Tree = yes(Shown, object(Variable), Proofs),
        conditions(References, Context, Bindings, Trees)
    ;   Trees = [],
        Tree = no(Shown, Reason, Causes),
        (   Objects == []
        ->  Reason = no_object,
            none_fits(Variable, Restriction, Causes)
        ;   Reason = several(Objects),
            findall(and(Restriction), member(Variable, Objects), Cases),
            some_trees(first_proof, Cases, Causes)
        )
    ).

fitting(Reference, Objects) :-
    current_concepts(Concepts),
    current_state(State),
    referents(Reference, Concepts, State, Objects).

% The reference as a file has it, with its variable's name.
shown(Reference, Bindings, Subject:Goal) :-
    Reference =.. [Kind, Variable, Restriction],
    variable_name(Bindings, Variable, Name),
    copy_term(Variable-Restriction, '$VAR'(Name)-Named),
    formula_goal(and(Named), Goal),
    ( Kind == each -> Subject = each('$VAR'(Name)) ; Subject = '$VAR'(Name) ).

variable_name(Bindings, Variable, Name) :-
    once(( member(Name-Named, Bindings), Named == Variable )).
