:- module(pyndr_coverage,
          [ coverage/4,                 % +Rule, +Action, +Bindings, -Tree
            rule_for/2                  % +Action, ?Rule
          ]).
:- use_module(library(apply), [include/3, maplist/3]).
:- use_module(library(lists), [append/3, member/2, nth1/3, same_length/2, subset/2]).
:- use_module('../files/syntax', [formula_goal/2]).
:- use_module('../rules', [covers/4, governing_rules/4, outcomes_in/4, part/3, referents/4]).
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
%   Tree says whether Rule governs the ground Action, and why. Where Bindings names
%   the object of an each/2, Tree is about that object alone.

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
%   Rule has the name and arity of Action, or is for every action.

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
    findall(N, ( rule_for(Action, N), \+ for_every_action(N) ), Own),
    (   \+ ( member(N-_, Pairs), memberchk(N, Own) )
    ->  Numbers = Own,
        ( member(N-_, Pairs), integer(N) -> Reason = no_own_rule ; Reason = no_rule ),
        Tree = yes(covers(default, Plain), Reason, Trees)
    ;   memberchk(default-Default, Pairs)
    ->  part(default, Default, Group-[]),
        findall(N, ( member(N, Own), stored_rule(N, R), part(N, R, Group-[]) ), Numbers),
        Tree = yes(covers(default, Plain), no_rule_in(Group), Trees)
    ;   findall(N, ( member(N-R, Pairs), memberchk(N, Own), part(N, R, _-[]) ), Numbers),
        Tree = no(covers(default, Plain), other_rule, Trees)
    ),
    findall(Each, ( member(M, Numbers), once(rule_tree(M, Action, Plain, [], Each)) ), Trees).
rule_tree(Number, Action, Plain, Written, Tree) :-
    stored_rule(Number, Rule),
    rule_bindings(Rule, Bindings),
    Rule = rule(Pattern, References, _, _, _, _, _),
    Goal = covers(Number, Plain),
    (   Pattern \= Action
    ->  asked_action(Other, Pattern),
        Tree = no(Goal, other_action(Other), [])
    ;   Pattern = Action,
        findall(Name-Object,
                ( member(each(Variable, _), References),
                  variable_name(Bindings, Variable, Name),
                  once(( is_list(Written), member(Name-Term, Written), name_atom(Term, Object) ))
                ),
                Given),
        verdict(References, case(Rule, Bindings, Given), Goal, [], Tree)
    ).

% verdict(+References, +Case, +Goal, +Known, -Tree) takes the references in turn and then the
% context, as far as the first that fails. Known explains the references before these. In
% case(Rule, Bindings, Given), Given has the objects that each/2 is asked about.
verdict([], case(Rule, _, _), Goal, Known, Tree) :-
    Rule = rule(Action, _, Context, Outcomes, _, _, _),
    context_trees(Context, Others),
    append(Known, Others, Trees),
    arg(1, Goal, Number),
    part(Number, Rule, Part),
    findall(N, covering_rival(Action, Part, N), Covering),
    (   Covering == [Number]
    ->  findall(Chance, chance_tree(Outcomes, Chance), Chances),
        append(Trees, Chances, All),
        Tree = yes(Goal, rule, All)
    ;   memberchk(Number, Covering)
    ->  Tree = no(Goal, overlap(Covering), Trees)
    ;   Tree = no(Goal, rule, Trees)
    ).
verdict([Reference|References], Case, Goal0, Known, Tree) :-
    Case = case(_, Bindings, Given),
    Reference =.. [Kind, Variable, Restriction],
    variable_name(Bindings, Variable, Name),
    shown(Reference, Name, Shown),
    fitting(Reference, Objects),
    (   memberchk(Name-Variable, Given)
    ->  about(Name-Variable, Goal0, Goal),
        Reason = fits(Variable)
    ;   Kind-Objects = reference-[Variable]
    ->  Goal-Reason = Goal0-object(Variable)
    ;   Goal = Goal0,
        ( Objects == [] -> Reason = no_object ; Reason = several(Objects) )
    ),
    (   Kind-Reason = each-several(_)
    ->  each_tree(Name, Objects, [Reference|References]-Case, Goal, Known, Tree)
    ;   reference_tree(Reason, Variable, Restriction, Shown, Own),
        append(Known, [Own], Trees),
        (   Own = yes(_, _, _)
        ->  verdict(References, Case, Goal, Trees, Tree)
        ;   Tree = no(Goal, rule, Trees)
        )
    ).

about(Pair, Goal, covers(Number, Plain, Pairs)) :-
    ( Goal = covers(Number, Plain, Earlier) -> true ; Goal-Earlier = covers(Number, Plain)-[] ),
    append(Earlier, [Pair], Pairs).

reference_tree(no_object, Variable, Restriction, Shown, Tree) =>
    none_fits(Variable, Restriction, Causes),
    Tree = no(Shown, no_object, Causes).
reference_tree(several(Objects), Variable, Restriction, Shown, Tree) =>
    findall(and(Restriction), member(Variable, Objects), Cases),
    some_trees(first_proof, Cases, Causes),
    Tree = no(Shown, several(Objects), Causes).
reference_tree(Reason, Object, Restriction, Shown, Tree) =>
    (   failure(and([object(Object)|Restriction]), Cause)
    ->  Tree = no(Shown, Reason, [Cause])
    ;   proofs(and(Restriction), Proofs),
        Tree = yes(Shown, Reason, Proofs)
    ).

% A rule with each/2 governs the action if it does so for some object.
each_tree(Name, Objects, References-Case, Goal, Known, Tree) :-
    Case = case(Rule, _, _),
    arg(1, Rule, Action),
    arg(1, Goal, Number),
    governing(Action, Pairs),
    include(governed(Number, Pairs, Case, Name), Objects, Governed),
    (   Governed == []
    ->  Cases-Tree = Objects-no(Goal, each(Objects), Trees)
    ;   Cases-Tree = Governed-yes(Goal, each(Governed), Trees)
    ),
    some_trees(object_tree(Name, References-Case, Goal), Cases, Others),
    append(Known, Others, Trees).

governed(Number, Pairs, case(Rule, Bindings, Given), Name, Object) :-
    \+ \+ ( subset([Name-Object|Given], Bindings), memberchk(Number-Rule, Pairs) ).

object_tree(Name, Open, Goal, Object, Tree) :-
    copy_term(Open, References-case(Rule, Bindings, Given)),
    verdict(References, case(Rule, Bindings, [Name-Object|Given]), Goal, [], Tree).

covering_rival(Action, Group-Subjects, Number) :-
    current_concepts(Concepts),
    current_state(State),
    stored_rule(Number, Rule),
    part(Number, Rule, Group-Own),
    covers(Rule, Concepts, State, Action),
    Own == Subjects.

context_trees(Context, Trees) :-
    (   append(Before, [Literal|_], Context),
        failure(Literal, Tree)
    ->  proofs(and(Before), Proofs),
        append(Proofs, [Tree], Trees)
    ;   proofs(and(Context), Trees)
    ).

chance_tree(Outcomes, yes(Goals, probability(Rounded), Trees)) :-
    Outcomes = [outcome(varying(Side, _), Effects)|_],
    current_concepts(Concepts),
    current_state(State),
    outcomes_in(Concepts, State, Outcomes, [outcome(P, _)|_]),
    written_number(P, Rounded),
    maplist(formula_goal, Effects, Goals),
    values([Side], Trees).

fitting(Reference, Objects) :-
    current_concepts(Concepts),
    current_state(State),
    referents(Reference, Concepts, State, Objects).

% The reference as a file has it, with its variable's name.
shown(Reference, Name, Subject:Goal) :-
    Reference =.. [Kind, Variable, Restriction],
    copy_term(Variable-Restriction, '$VAR'(Name)-Named),
    formula_goal(and(Named), Goal),
    ( Kind == each -> Subject = each('$VAR'(Name)) ; Subject = '$VAR'(Name) ).

variable_name(Bindings, Variable, Name) :-
    once(( member(Name-Named, Bindings), Named == Variable )).
