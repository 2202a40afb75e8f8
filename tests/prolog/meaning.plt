:- use_module(library(plunit)).
:- use_module('../../prolog/formula').
:- use_module('../../prolog/rules').
:- use_module('../../prolog/state').
:- use_module('../../prolog/files/model_file').

tower(State) :-
    new_state([table(t), on(a,b), on(b,t), on(c,t), size(a)=2, colour(a)=red], [h], State).

model(Clauses, Model) :-
    atom_concat('pyndr_model(1). ', Clauses, Text),
    read_model(Text, test, Model).

:- begin_tests(state).

test(a_value_is_not_an_object, all(Object == [a, b, c, h, t])) :-
    tower(State),
    state_object(State, Object).
test(an_add_beats_a_delete, Facts == [p(a)]) :-
    new_state([p(a)], [], State),
    apply_outcome([atom(p, [a]), not(atom(p, [a]))], State, Next),
    state_facts(Next, Facts).
test(a_function_keeps_one_value, Added-Deleted == [size(a)=4]-[size(a)=2]) :-
    tower(State),
    Size = apply(size, [a]),
    apply_outcome([compare(=, Size, term(3)), compare(=, Size, term(4))], State, Next),
    state_changes(State, Next, Added, Deleted).
test(an_object_outlives_its_facts, all(Object == [a])) :-
    new_state([p(a)], [], State),
    apply_outcome([not(atom(p, [a]))], State, Next),
    state_object(Next, Object).

:- end_tests(state).

:- begin_tests(formula).

test(closure, set(Y == [b, t])) :-
    tower(State),
    holds(closure(on, a, Y), [], State).
test(reflexive_closure, set(X == [a, b])) :-
    tower(State),
    holds(closure0(on, X, b), [], State).
test(head_variables_range_over_objects, set(X == [a, c, h])) :-
    tower(State),
    holds(atom(clear, [X]), [concept(atom(clear, [V]), not(atom(on, [_, V])))], State).
test(a_concept_counts_each_answer_once, all(N == [2])) :-
    tower(State),
    Support = concept(atom(support, [V]), atom(on, [_, V])),
    holds(count(atom(support, [_]), N), [Support], State).
test(symbols_have_no_order, fail) :-
    tower(State),
    holds(compare(>=, apply(colour, [a]), term(0)), [], State).
test(facts_are_never_called, fail) :-
    tower(State),
    holds(atom(true, []), [], State).

:- end_tests(formula).

:- begin_tests(rules).

test(references_are_bound_in_order, Y-Z == b-t) :-
    tower(State),
    model('rule(go(X), [Y: [on(X, Y)], Z: [on(Y, Z)]], [], [1: []]).', Model),
    governing_rules(Model, State, action(go, [a]), [1-Rule]),
    arg(2, Rule, [reference(Y, _), reference(Z, _)]).
test(several_referents_leave_the_default, Number == default) :-
    tower(State),
    model('rule(go(X), [Y: [on(Y, X)]], [], [1: []]).', Model),
    governing_rules(Model, State, action(go, [t]), [Number-_]).
test(equation_3, true(abs(P - 0.802) < 1.0e-12)) :-
    tower(State),
    model('setting(p_min, 0.01). rule(go, [], [], [0.5: [on(a,b)], 0.3: [], 0.2: noise]).', Model),
    draws(Model, State, action(go, []), Draws),
    transition_probability(Model, State, Draws, [], P).
test(a_directive_is_refused, error(pyndr_error(test, 1, _))) :-
    model(':- throw(it_ran).', _).

:- end_tests(rules).
