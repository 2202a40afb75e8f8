:- module(pyndr_model_file,
          [ read_model/3,               % +Text, +Source, -Model
            read_model/5,               % +Text, +Source, -Model, -Declarations, -Undefined
            rule_conditions/2,          % +Rule, -Literals
            rule_symbol/2               % +Rule, -Symbol
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, foldl/5, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2]).
:- use_module('../effects', [changed_symbol/2]).
:- use_module('../formula', [formula_symbol/2]).
:- use_module('../model', [new_model/6, with_reward_rules/4]).
:- use_module(concept_file, [check_use/2, checked_concepts/4, concept_symbol/2]).
:- use_module(declarations, [clauses_declarations/2, is_declaration/1]).
:- use_module(goals, [reserved/1]).
:- use_module(rule_terms, [parse_rule/3]).
:- use_module(terms).

/** <module> Reading and checking a model file

docs/formats.md describes the format, and ../model.pl the term that it becomes.
*/

format_version(3).

%   setting(Name, Default, Check, Expected)

setting(alpha, 0.5, non_negative, 'a number that is not negative').
setting(p_min, 1.0e-7, fraction, 'a number from 1.0e-100 to below 1').
setting(mode, deictic, among([deictic, relational, propositional]),
        'deictic, relational or propositional').
setting(noise, true, boolean, 'true or false').
setting(references, true, boolean, 'true or false').
setting(refine, true, boolean, 'true or false').
setting(invent, false, boolean, 'true or false').
setting(cautious, false, boolean, 'true or false').
setting(concept_alpha, 2.0, non_negative, 'a number that is not negative').
setting(fitting, exchange, among([exchange, 'conditional-gradient']),
        'exchange or \'conditional-gradient\'').
setting(seed, 0, integer, 'an integer').
setting(paper, false, boolean, 'true or false').
setting(wider, true, boolean, 'true or false').

non_negative(X) :- number(X), X >= 0, X < inf.
fraction(X) :- number(X), X >= 1.0e-100, X < 1.
boolean(X) :- among([true, false], X).
among(Values, X) :- atom(X), memberchk(X, Values).

%!  read_model(+Text, +Source, -Model) is det.
%!  read_model(+Text, +Source, -Model, -Declarations:list, -Undefined:list) is det.
%
%   Declarations are those of the model's PDDL domain (see declarations.pl).
%   Undefined is as for checked_concepts/4, with the harm `rule` for a name in a
%   rule's conditions. It is empty if the model does not list its vocabulary.

read_model(Text, Source, Model) :-
    read_model(Text, Source, Model, _, _).

read_model(Text, Source, Model, Declarations, Undefined) :-
    read_clauses(Text, Source, All),
    check_version(All, Source, Version, Clauses),
    exclude(for_swipl, Clauses, Meant),
    partition(is_definition, Meant, Definitions, Facts),
    partition(is_declaration, Facts, OfDomain, Others),
    clauses_declarations(OfDomain, Declarations),
    foldl(entry(Version), Others, Entries, [], _),
    findall(setting(Name, Value),
            ( setting(Name, Default, _, _),
              (   memberchk(_-setting(Name, Given), Entries)
              ->  Value = Given
              ;   Value = Default
              )
            ),
            Chosen),
    findall(Term, member(_-unpredicted(Term), Entries), Unpredicted),
    sort(Unpredicted, Distinct),
    findall(sensor(Name, Options), member(_-sensor(Name, Options), Entries), Sensors),
    append([Chosen, Distinct, Sensors], Settings),
    findall(Symbol, member(_-symbol(Symbol), Entries), Vocabulary),
    checked_concepts(Definitions, Vocabulary, Concepts, InConcepts),
    maplist(concept_symbol, Concepts, Derived),
    append(Vocabulary, Derived, Known),
    foldl(check_symbols(Derived), Entries, Known, Used),
    forall(member(Clause-Entry, Entries),
           in_clause(Clause, check_unpredicted(Entry, Unpredicted, Derived, Vocabulary-Used))),
    findall(Rule, member(_-rule(Rule), Entries), Rules),
    findall(Rule, member(_-default(Rule), Entries), Defaults),
    findall(Rule, member(_-sum(reward_rule, Rule), Entries), Rewards),
    findall(Rule, member(_-sum(ending_rule, Rule), Entries), Ends),
    new_model(Settings, Vocabulary, Concepts, Rules, Defaults, Unpaid),
    with_reward_rules(Rewards, Ends, Unpaid, Model),
    (   Vocabulary == []
    ->  Undefined = []
    ;   findall(Mention, undefined_in_rule(Entries, Known, Mention), InRules),
        append(InConcepts, InRules, Undefined)
    ).

undefined_in_rule(Entries, Known, undefined(Line, Name, Action, rule)) :-
    member(Clause-Entry, Entries),
    (   Entry = rule(Rule),
        ( rule_conditions(Rule, Literals) ; rule_chance(Rule, Side), Literals = [Side] )
    ;   Entry = sum(_, reward_rule(Rule, Amount, After)),
        ( rule_conditions(Rule, Literals) ; Literals = [Amount|After] )
    ),
    arg(1, Rule, Head),
    ( var(Head) -> Action = 'every action' ; Head = action(Action, _) ),
    formula_symbol(and(Literals), Symbol),
    \+ memberchk(Symbol, Known),
    arg(1, Symbol, Name),
    clause_line(Clause, Line).

check_version(All, Source, Version, Clauses) :-
    format_version(Newest),
    (   All = [First|Clauses],
        clause_term(First, pyndr_model(Version)),
        integer(Version),
        Version >= 1
    ->  (   Version =< Newest
        ->  true
        ;   in_clause(First,
                      refuse('this model has format version ~d, and this pyndr reads up to \c
                              version ~d; upgrade pyndr', [Version, Newest]))
        )
    ;   (   All = [First|_]
        ->  clause_line(First, Line)
        ;   Line = 1
        ),
        Message = 'not a pyndr model: it has to begin with pyndr_model(1), or 2 or 3.',
        throw(error(pyndr_error(Source, Line, Message), _))
    ).

% Saved models have these, in case they are consulted. Here they are skipped, and never run.
for_swipl(Clause) :-
    clause_term(Clause, Term),
    (   Term == swipl_stops_here
    ;   subsumes_term((term_expansion(swipl_stops_here, end_of_file) :- _), Term)
    ),
    !.

is_definition(Clause) :-
    clause_term(Clause, (_ :- _)).

entry(Version, Clause, Clause-Entry, Earlier, [Entry|Earlier]) :-
    clause_term(Clause, Term),
    in_clause(Clause, ( (   parse_rule(Version, Term, Entry) -> true
                        ;   parse_sensor(Version, Term, Entry) -> true
                        ;   parse(Term, Entry)
                        ),
                        check_once(Entry, Earlier) )).

check_once(setting(Name, _), Earlier) :-
    memberchk(setting(Name, _), Earlier),
    refuse('the setting ~w is given twice', [Name]).
check_once(default(rule(Action, _, _, _, _, _, Group)), Earlier) :-
    \+ \+ memberchk(default(rule(Action, _, _, _, _, _, Group)), Earlier),
    arg(1, Action, Name),
    refuse('~w has two default rules', [Name]).
check_once(unpredicted(ending(_)), Earlier) :-
    memberchk(unpredicted(ending(_)), Earlier),
    refuse('a model has only one ending; give its concept several clauses', []).
check_once(sensor(Name, _), Earlier) :-
    memberchk(sensor(Name, _), Earlier),
    refuse('~w has two sensors', [Name]).
check_once(_, _) :-
    !.

parse_sensor(Version, Term, sensor(Name, Options)) :-
    subsumes_term(sensor(_, _), Term),
    Term = sensor(Written, Options),
    (   Version < 3
    ->  refuse('a sensor needs pyndr_model(3)', [])
    ;   atomic(Written),
        is_list(Options)
    ->  argument(Written, Name),
        foldl(sensor_option, Options, [], _)
    ;   refuse('expected the form sensor(on, [false(0.02), missed(0.02)]), but found ~w',
               [term(Term)])
    ).

sensor_option(Option, Earlier, [Name|Earlier]) :-
    (   compound(Option),
        compound_name_arguments(Option, Name, [Value]),
        memberchk(Name, [false, missed, share, spread])
    ->  (   memberchk(Name, Earlier)
        ->  refuse('the sensor has ~w twice', [Name])
        ;   non_negative(Value),
            ( Name == spread -> Value < 1.0e308 ; Value =< 1 )
        ->  true
        ;   Name == spread
        ->  refuse('a spread is a finite number that is not negative, not ~w', [term(Value)])
        ;   refuse('~w has to be a number from 0 to 1, not ~w', [Name, term(Value)])
        )
    ;   refuse('a sensor has false(P), missed(P), share(P) or spread(S), not ~w', [term(Option)])
    ).

parse(setting(Name, Value), setting(Name, Value)) :-
    !,
    (   atom(Name),
        setting(Name, _, Check, Expected)
    ->  (   call(Check, Value)
        ->  true
        ;   refuse('the setting ~w has to be ~w, not ~w', [Name, Expected, term(Value)])
        )
    ;   refuse('there is no setting ~w', [term(Name)])
    ).
parse(Term, symbol(Symbol)) :-
    ( Term = predicate(Written, Arity) ; Term = function(Written, Arity) ),
    nonvar(Written),
    integer(Arity),
    Arity >= 0,
    !,
    check_arity(Written, Arity),
    argument(Written, Name),
    functor(Term, Kind, _),
    Symbol =.. [Kind, Name, Arity].
parse(Term, unpredicted(Declaration)) :-
    ( Term = input(Written) ; Term = derived(Written) ; Term = ending(Written) ),
    nonvar(Written),
    !,
    argument(Written, Name),
    functor(Term, Kind, _),
    Declaration =.. [Kind, Name].
parse(Term, _) :-
    refuse('expected a setting, predicate, function, input, derived, ending, sensor, concept, \c
            rule, default_rule, reward_rule or ending_rule, but found ~w', [term(Term)]).

check_symbols(Derived, Clause-Entry, Known0, Known) :-
    findall(Symbol, entry_symbol(Entry, Symbol), Symbols),
    in_clause(Clause,
              ( foldl(note_use, Symbols, Known0, Known),
                check_primitive_effects(Entry, Derived)
              )).

note_use(Symbol, Known0, Known) :-
    check_use(Symbol, Known0),
    (   reserved(Symbol),
        \+ memberchk(Symbol, Known0)
    ->  Symbol = predicate(Name, Arity),
        refuse('~w/~d is not a literal; define a concept for it', [Name, Arity])
    ;   true
    ),
    sort([Symbol|Known0], Known).

entry_symbol(symbol(Symbol), Symbol).
entry_symbol(rule(Rule), Symbol) :- rule_symbol(Rule, Symbol).
entry_symbol(sum(_, Rule), Symbol) :- rule_symbol(Rule, Symbol).

check_primitive_effects(Entry, Derived) :-
    (   entry_changes(Entry, Symbol),
        memberchk(Symbol, Derived)
    ->  arg(1, Symbol, Name),
        refuse('~w is a concept, and outcomes change only primitives', [Name])
    ;   true
    ).

entry_changes(rule(rule(_, _, _, Outcomes, _, _, _)), Symbol) :-
    member(outcome(_, Effects), Outcomes),
    member(Effect, Effects),
    changed_symbol(Effect, Symbol).

check_unpredicted(Entry, Unpredicted, Concepts, Vocabulary-Used) :-
    (   Entry = unpredicted(derived(Name)),
        \+ named(Name, Concepts)
    ->  refuse('~w is said to be derived, but no clause defines it', [Name])
    ;   Entry = unpredicted(ending(Name)),
        \+ memberchk(predicate(Name, 0), Concepts)
    ->  refuse('the ending ~w has to be a concept without arguments', [Name])
    ;   Entry = unpredicted(input(Name)),
        named(Name, Concepts)
    ->  refuse('~w is a concept, so it cannot be an input', [Name])
    ;   Entry = unpredicted(input(Name)),
        Vocabulary \== [],
        \+ named(Name, Used)
    ->  refuse('the input ~w is no predicate or function of the model', [Name])
    ;   member(input(Name), Unpredicted),
        entry_changes(Entry, Symbol),
        named(Name, [Symbol])
    ->  refuse('~w is an input, so no outcome can change it', [Name])
    ;   true
    ).

named(Name, Symbols) :-
    member(Symbol, Symbols),
    arg(1, Symbol, Name),
    !.

%!  rule_conditions(+Rule, -Literals:list) is det.
%
%   Literals are those of the restrictions and then of the context, with the rule's variables.

rule_conditions(rule(_, References, Context, _, _, _, _), Literals) :-
    maplist(arg(2), References, Restrictions),
    append(Restrictions, OfReferences),
    append(OfReferences, Context, Literals).

%!  rule_symbol(+Rule, -Symbol) is nondet.
%
%   Rule may be a reward rule.

rule_symbol(reward_rule(Rule, Amount, After), Symbol) :-
    ( rule_symbol(Rule, Symbol) ; formula_symbol(and([Amount|After]), Symbol) ).
rule_symbol(Rule, Symbol) :-
    Rule = rule(_, _, _, Outcomes, _, _, _),
    (   rule_conditions(Rule, Parts)
    ;   rule_chance(Rule, Side), Parts = [Side]
    ;   member(outcome(_, Parts), Outcomes)
    ),
    formula_symbol(and(Parts), Symbol).

rule_chance(rule(_, _, _, [outcome(varying(Side, _), _)|_], _, _, _), Side).
