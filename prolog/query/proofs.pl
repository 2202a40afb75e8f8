:- module(pyndr_proofs,
          [ proof/2,                    % +Formula, -Tree
            first_proof/2,              % +Formula, -Tree
            proofs/2,                   % +Formula, -Trees
            failure/2,                  % +Formula, -Tree
            failures/2,                 % +Formula, -Trees
            values/2,                   % +Sides, -Trees
            none_fits/3,                % +Variable, +Restriction, -Trees
            some_trees/3                % :Explain, +Cases, -Trees
          ]).
:- use_module(library(apply), [foldl/4, maplist/3]).
:- use_module(library(lists), [append/2, append/3, member/2, reverse/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../files/syntax', [formula_goal/2]).
:- use_module('../formula', [definition/3, over_objects/3]).
:- use_module(session, [current_concepts/1, true_now/1]).

:- meta_predicate some_trees(2, +, -).

/** <module> Why a formula is true or false in the current state

A tree is yes(Goal, Reason, Trees) or no(Goal, Reason, Trees). Truth is decided
by formula.pl alone: these clauses only ask it about smaller and smaller parts.
A kind of formula that has no clause here is a leaf, with the reason `formula`.
*/

%!  proof(+Formula, -Tree) is nondet.
%
%   One Tree for each distinct solution of Formula, which it binds.

proof(Formula, Tree) :-
    distinct(Formula, steps(Formula, Steps, [])),
    solution_proof(Formula-Steps, Tree).

solution_proof(Formula-Steps, Tree) :-
    maplist(step_proof, Steps, Trees),
    one_tree(Trees, yes, Formula, Tree).

%!  first_proof(+Formula, -Tree) is semidet.

first_proof(Formula, Tree) :-
    once(proof(Formula, Tree)).

%!  proofs(+Formula, -Trees:list) is semidet.
%
%   Trees prove the parts of the first solution of Formula, which stays unbound.

proofs(Formula, Trees) :-
    copy_term(Formula, Copy),
    once(steps(Copy, Steps, [])),
    maplist(step_proof, Steps, Trees).

one_tree(Trees, Truth, Formula, Tree) :-
    (   Trees = [Tree]
    ->  true
    ;   formula_goal(Formula, Goal),
        Tree =.. [Truth, Goal, parts, Trees]
    ).

% Each step is copied as it was solved, since later goals may bind what a negation left open.
steps(and(Formulas)) -->
    !,
    foldl(steps, Formulas).
steps(or(Formulas)) -->
    !,
    { member(Formula, Formulas) },
    steps(Formula).
steps(object(X)) -->
    !,
    { true_now(object(X)) }.
steps(count(Formula, Count)) -->
    !,
    { copy_term(Formula, Counted),
      true_now(count(Formula, Count))
    },
    [ count(Counted, Count) ].
steps(Formula) -->
    { true_now(Formula),
      copy_term(Formula, Step)
    },
    [ Step ].

step_proof(Formula, yes(Goal, Reason, Trees)) :-
    formula_goal(Formula, Goal),
    once(support(Formula, Reason, Trees)).

support(Formula, concept, Trees) :-
    defined(Formula, Body),
    !,
    proofs(Body, Trees).
support(atom(_, _), fact, []).
support(compare(=, apply(_, _), term(_)), fact, []).
support(Test, same, []) :- identity(Test).
support(not(Test), different, []) :- identity(Test).
support(compare(=, how_many(Xs, Restriction), term(_)), counted(Choices), Trees) :-
    over_objects(Xs, and(Restriction), Fits),
    ( Xs = [Choice] -> true ; Choice = Xs ),
    findall(Choice-and(Restriction), true_now(Fits), Found),
    sort(1, @<, Found, Pairs),
    pairs_keys_values(Pairs, Choices, Cases),
    ( Cases == [] -> failures(Fits, Trees) ; some_trees(first_proof, Cases, Trees) ).
support(compare(=, arithmetic(_, Sides), term(_)), calculation, Trees) :-
    values(Sides, Trees).
support(some(X, Restriction), witness(Witness), Trees) :-
    copy_term(X-Restriction, Witness-Literals),
    over_objects([Witness], and(Literals), Fits),
    true_now(Fits),
    proofs(and(Literals), Trees).
support(compare(_, Left, Right), comparison, Trees) :-
    values([Left, Right], Trees).
support(not(Formula), negation, Trees) :-
    failures(Formula, Trees).
support(forall(If, Then), cases(Count), Trees) :-
    findall(Then, true_now(If), Cases),
    length(Cases, Count),
    some_trees(first_proof, Cases, Trees).
support(count(Formula, Count), cases(Count), Trees) :-
    findall(Formula-Steps, steps(Formula, Steps, []), Cases),
    some_trees(solution_proof, Cases, Trees).
support(closure0(_, X, X), steps(0), []).
support(Formula, steps(Count), Trees) :-
    ( Formula = closure(Name, X, Y) ; Formula = closure0(Name, X, Y) ),
    findall(From-To, true_now(atom(Name, [From, To])), Links),
    shortest_path([X-[]], Links, [], Y, Path),
    findall(atom(Name, [From, To]), member(From-To, Path), Steps),
    length(Steps, Count),
    some_trees(step_proof, Steps, Trees).
support(_, formula, []).

identity(compare(=, term(_), term(_))).
identity(is_action(_, _, _, _)).

defined(Formula, Body) :-
    (   Formula = atom(_, _)
    ->  Head = Formula
    ;   Formula = compare(=, apply(Name, Args), term(Value)),
        Head = value(Name, Args, Value)
    ),
    current_concepts(Concepts),
    definition(Head, Concepts, Body).

shortest_path([At-Back|Queue0], Links, Seen0, Goal, Path) :-
    (   memberchk(At-Goal, Links)
    ->  reverse([At-Goal|Back], Path)
    ;   findall(To-[At-To|Back], ( member(At-To, Links), \+ memberchk(To-_, Seen0) ), New),
        append(New, Seen0, Seen),
        append(Queue0, New, Queue),
        shortest_path(Queue, Links, Seen, Goal, Path)
    ).

%!  values(+Sides:list, -Trees:list) is det.
%
%   Trees give the values that the functions, counts and calculations in Sides really have.

values(Sides, Trees) :-
    findall(Found,
            ( member(Side, Sides),
              Side \= term(_),
              Lookup = compare(=, Side, term(_)),
              findall(Lookup, true_now(Lookup), Cases),
              (   Cases == []
              ->  formula_goal(Lookup, Goal),
                  ( Side = arithmetic(_, Operands) -> values(Operands, Parts) ; Parts = [] ),
                  Found = [no(Goal, no_value, Parts)]
              ;   some_trees(step_proof, Cases, Found)
              )
            ),
            Lists),
    append(Lists, Trees).

%!  failure(+Formula, -Tree) is semidet.
%
%   Formula has no solution, for the reason that Tree gives.

failure(Formula, Tree) :-
    \+ true_now(Formula),
    failures(Formula, Trees),
    one_tree(Trees, no, Formula, Tree).

%!  failures(+Formula, -Trees:list) is det.
%
%   Formula has no solution. Of a conjunction, Trees are about the first goal
%   that fails after every solution of those before it.

failures(and(Formulas), Trees) :-
    !,
    once(( append(Before, [Formula|_], Formulas),
           append(Before, [Formula], Start),
           \+ true_now(and(Start))
         )),
    findall(Formula, distinct(Formula, true_now(and(Before))), Cases),
    some_trees(failure, Cases, Trees).
failures(or(Formulas), Trees) :-
    !,
    maplist(failures, Formulas, Lists),
    append(Lists, Trees).
failures(Formula, [no(Goal, Reason, Trees)]) :-
    copy_term(Formula, Copy),
    formula_goal(Copy, Goal),
    once(obstacle(Formula, Reason, Trees)).

obstacle(Test, different, []) :- identity(Test).
obstacle(not(Test), same, []) :- identity(Test).
obstacle(some(X, Restriction), no_witness, Trees) :-
    none_fits(X, Restriction, Trees).
obstacle(compare(_, Left, Right), comparison, Trees) :-
    values([Left, Right], Trees).
obstacle(Formula, concept, Trees) :-
    defined(Formula, Body),
    failures(Body, Trees).
obstacle(atom(_, _), no_fact, []).
obstacle(object(_), not_an_object, []).
obstacle(not(Formula), negation, Trees) :-
    proofs(Formula, Trees).
obstacle(forall(If, Then), counterexample, Trees) :-
    copy_term(If-Then, Case-Claim),
    steps(Case, Steps, []),
    failure(Claim, Tree),
    maplist(step_proof, Steps, Proofs),
    append(Proofs, [Tree], Trees).
obstacle(count(Formula, _), cases(Count), Trees) :-
    true_now(count(Formula, Count)),
    support(count(Formula, Count), _, Trees).
obstacle(Formula, Reason, []) :-
    ( Formula = closure(Name, X, _) ; Formula = closure0(Name, X, _) ),
    (   var(X)
    ->  Reason = no_chain
    ;   findall(Y, true_now(closure(Name, X, Y)), Reached),
        Reason = reaches(Reached)
    ).
obstacle(_, formula, []).

%!  none_fits(+Variable, +Restriction:list, -Trees:list) is det.
%
%   No object satisfies Restriction, for the reasons that Trees give.

none_fits(Variable, Restriction, Trees) :-
    over_objects([Variable], and(Restriction), Formula),
    failures(Formula, Trees).

%!  some_trees(:Explain, +Cases:list, -Trees:list) is det.
%
%   Explains the first few Cases, and ends with more(Count) if there are others.

some_trees(Explain, Cases, Trees) :-
    most_cases(Most),
    length(First, Most),
    (   append(First, Others, Cases),
        length(Others, Count),
        Count > 0
    ->  maplist(Explain, First, Shown),
        append(Shown, [more(Count)], Trees)
    ;   maplist(Explain, Cases, Trees)
    ).

% Without a limit, nested concepts would give trees of exponential size.
most_cases(10).
