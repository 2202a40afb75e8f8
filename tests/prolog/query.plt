:- use_module(library(plunit)).
:- use_module('../../prolog/pyndr').
:- use_module('../../prolog/files/goals', [goal_formula/2]).
:- use_module('../../prolog/files/syntax', [formula_goal/2]).
:- use_module('../../prolog/query/language', [query_formula/2]).

with_file(Text, File, Goal) :-
    setup_call_cleanup(
        ( tmp_file_stream(octet, File, Out), write(Out, Text), close(Out) ),
        Goal,
        delete_file(File)).

use_model(Clauses) :-
    atom_concat('pyndr_model(1). ', Clauses, Text),
    with_file(Text, File, load_model(File)).

refusal(Text, Line-Message) :-
    catch(with_file(Text, File, load_examples(File)),
          error(pyndr_error(_, Line, Message), _),
          true).

use_concepts :-
    use_model('all_red :- forall(block(X), colour(X) = red).
               load(X) = N :- aggregate_all(count, on(_, X), N).
               odd :- \\+ block(X), on(X, _).
               rule(go(X), [], [block(X)], [1.0: []]).
               rule(go(X), [], [on(X, X)], [1.0: []]).').

:- begin_tests(explanations, [setup(use_concepts)]).

test(a_forall_fails_at_its_counterexample,
     Trees == [ yes(block(b), fact, []),
                no(colour(b)=red, comparison, [yes(colour(b)=blue, fact, [])])
              ]) :-
    use_state([block(a), block(b), colour(a)=red, colour(b)=blue]),
    once(why_not(all_red, no(all_red, concept, [no(_, counterexample, Trees)]))).
test(a_chain_is_a_shortest_one, Steps == [yes(on(a,d), fact, []), yes(on(d,e), fact, [])]) :-
    use_state([on(a,b), on(b,c), on(c,e), on(a,d), on(d,e), on(b,a)]),
    once(why(closure(on, a, e), yes(_, steps(2), Steps))).
test(a_negation_is_shown_as_it_was_tested, Goal =@= (\+ block(_))) :-
    use_state([on(a,b)]),
    once(why(odd, yes(odd, concept, [yes(Goal, negation, _)|_]))).
test(a_count_is_shown_as_it_was_counted, Cases == 2) :-
    use_state([size(a)=1, size(b)=5]),
    once(why(aggregate_all(count, size(_) = N, N), yes(_, _, Trees))),
    length(Trees, Cases).
test(many_cases_are_cut_short, Last == more(2)) :-
    findall(on(N, t), between(1, 12, N), Facts),
    use_state(Facts),
    once(why(load(t) = 12, yes(_, concept, [yes(_, cases(12), Trees)]))),
    last(Trees, Last).
test(rules_that_overlap_both_lose, all(Rule-Reason == [1-overlap([1,2]), 2-overlap([1,2])])) :-
    use_state([block(a), on(a,a)]),
    why_not(covers(Rule, go(a)), no(_, Reason, _)).
test(a_function_without_a_value_is_named, Reason == no_value) :-
    use_state([block(a)]),
    once(why_not(colour(a) = red, no(_, comparison, [no(_, Reason, [])]))).

:- end_tests(explanations).

:- begin_tests(syntax, [setup(use_concepts)]).

test(files_and_queries_read_a_goal_alike_and_it_is_written_back,
     [ forall(member(Goal,
                     [ ( block(X), \+ on(X, _), colour(X) = red ),
                       ( block(a) ; on(a, b), odd ; all_red ),
                       forall(closure(on, X, Y), closure0(on, Y, X)),
                       ( aggregate_all(count, on(_, X), N), load(X) =< N, load(X) > 1 )
                     ]))
     ]) :-
    goal_formula(Goal, Formula),
    query_formula(Goal, Asked),
    formula_goal(Formula, Written),
    Asked-Written == Formula-Goal.
test(a_kind_without_a_form_is_written_as_it_stands, Goal == (\+ novel(a))) :-
    formula_goal(not(novel(a)), Goal).
test(a_kind_without_an_explanation_is_a_leaf, Trees == [no(novel(a), formula, [])]) :-
    pyndr_proofs:failures(novel(a), Trees).

:- end_tests(syntax).

:- begin_tests(example_files).

test(a_mistake_is_named_with_its_line,
     [ forall(member(Text-Line-Words,
                     [ '% nothing\n'-1-empty,
                       '\n{"state": []}'-2-'pyndr shell',
                       'transition([], a, []).\ntransition([on(a], a, []).'-2-'the form is',
                       'transition([], a, []) :- halt.'-1-'the form is',
                       'transition([p(a)], a, []).\n\ntransition([p], a, []).'-3-arity,
                       'transition([f=1, f=2], a, []).'-1-'two values',
                       'transition([p,\nf=1.5e999], a, []).'-2-finite,
                       '\ntransition([w\xfc\rfel], a, []).'-2-'not UTF-8',
                       '\x1f\\x8b\'-1-gzipped
                     ]))
     ]) :-
    refusal(Text, Found-Message),
    Found == Line,
    once(sub_atom(Message, _, _, _, Words)).

:- end_tests(example_files).
