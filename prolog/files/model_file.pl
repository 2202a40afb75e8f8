:- module(pyndr_model_file,
          [ read_model/3,               % +Text, +Source, -Model
            read_model/5,               % +Text, +Source, -Model, -Declarations, -Undefined
            rule_conditions/2,          % +Rule, -Literals
            rule_symbol/2               % +Rule, -Symbol
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [append/2, append/3, member/2, same_length/2, sum_list/2]).
:- use_module('../formula', [formula_symbol/2]).
:- use_module(concept_file, [check_use/2, checked_concepts/4, concept_symbol/2]).
:- use_module(declarations, [clauses_declarations/2, is_declaration/1]).
:- use_module(goals, [goal_literal/2, has_variable/2, reserved/1]).
:- use_module(terms).

/** <module> Reading and checking a model file

docs/formats.md describes the format, and rules.pl the term that it becomes.
*/

format_version(1).

% Probabilities are written in decimals, so their sum may miss one by rounding.
sum_tolerance(1.0e-6).

%   setting(Name, Default, Check, Expected)

setting(alpha, 0.5, non_negative, 'a number that is not negative').
setting(p_min, 1.0e-7, fraction, 'a number from 1.0e-100 to below 1').
setting(mode, deictic, one_of([deictic, relational, propositional]),
        'deictic, relational or propositional').
setting(noise, true, one_of([true, false]), 'true or false').
setting(references, true, one_of([true, false]), 'true or false').
setting(refine, true, one_of([true, false]), 'true or false').
setting(invent, false, one_of([true, false]), 'true or false').
setting(cautious, false, one_of([true, false]), 'true or false').
setting(concept_alpha, 2.0, non_negative, 'a number that is not negative').
setting(fitting, exchange, one_of([exchange, 'conditional-gradient']),
        'exchange or \'conditional-gradient\'').
setting(seed, 0, integer, 'an integer').
setting(paper, false, one_of([true, false]), 'true or false').

non_negative(X) :- number(X), X >= 0, X < inf.
fraction(X) :- number(X), X >= 1.0e-100, X < 1.
one_of(Values, X) :- atom(X), memberchk(X, Values).

%!  read_model(+Text, +Source, -Model) is det.
%!  read_model(+Text, +Source, -Model, -Declarations:list, -Undefined:list) is det.
%
%   Declarations are those of the model's PDDL domain (see declarations.pl).
%   Undefined is as for checked_concepts/4, with the harm `rule` for a name in a
%   rule's conditions. It is empty if the model does not list its vocabulary.

read_model(Text, Source, Model) :-
    read_model(Text, Source, Model, _, _).

read_model(Text, Source, Model, Declarations, Undefined) :-
    Model = model(Settings, Vocabulary, Concepts, Rules, Defaults),
    read_clauses(Text, Source, All),
    check_version(All, Source, Clauses),
    partition(is_definition, Clauses, Definitions, Facts),
    partition(is_declaration, Facts, OfDomain, Others),
    clauses_declarations(OfDomain, Declarations),
    foldl(entry, Others, Entries, [], _),
    findall(setting(Name, Value),
            ( setting(Name, Default, _, _),
              (   memberchk(_-setting(Name, Given), Entries)
              ->  Value = Given
              ;   Value = Default
              )
            ),
            Settings),
    findall(Symbol, member(_-symbol(Symbol), Entries), Vocabulary),
    checked_concepts(Definitions, Vocabulary, Concepts, InConcepts),
    maplist(concept_symbol, Concepts, Derived),
    append(Vocabulary, Derived, Known),
    foldl(check_symbols(Derived), Entries, Known, _),
    findall(Rule, member(_-rule(Rule), Entries), Rules),
    findall(Rule, member(_-default(Rule), Entries), Defaults),
    (   Vocabulary == []
    ->  Undefined = []
    ;   findall(Mention, undefined_in_rule(Entries, Known, Mention), InRules),
        append(InConcepts, InRules, Undefined)
    ).

undefined_in_rule(Entries, Known, undefined(Line, Name, Action, rule)) :-
    member(Clause-rule(Rule), Entries),
    arg(1, Rule, action(Action, _)),
    rule_conditions(Rule, Literals),
    formula_symbol(and(Literals), Symbol),
    \+ memberchk(Symbol, Known),
    arg(1, Symbol, Name),
    clause_line(Clause, Line).

check_version(All, Source, Clauses) :-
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
        format(atom(Message), 'not a pyndr model: it has to begin with pyndr_model(~d).', [Newest]),
        throw(error(pyndr_error(Source, Line, Message), _))
    ).

is_definition(Clause) :-
    clause_term(Clause, (_ :- _)).

entry(Clause, Clause-Entry, Earlier, [Entry|Earlier]) :-
    clause_term(Clause, Term),
    in_clause(Clause, ( parse(Term, Entry), check_once(Entry, Earlier) )).

check_once(setting(Name, _), Earlier) :-
    memberchk(setting(Name, _), Earlier),
    refuse('the setting ~w is given twice', [Name]).
check_once(default(rule(Action, _, _, _, _, _)), Earlier) :-
    \+ \+ memberchk(default(rule(Action, _, _, _, _, _)), Earlier),
    arg(1, Action, Name),
    refuse('~w has two default rules', [Name]).
check_once(_, _) :-
    !.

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
parse(rule(Action, References, Context, Outcomes), Entry) :-
    !,
    parse(rule(Action, References, Context, Outcomes, []), Entry).
parse(rule(Action, References0, Context0, Outcomes0, Support0),
      rule(rule(action(Name, Args), References, Context, Outcomes, Noise, Support))) :-
    !,
    named_term(Action, Name, Args),
    check_list(References0, 'the references'),
    foldl(reference, References0, References, Args, Bound),
    literals(Context0, 'the context', Bound, Context),
    outcomes(Outcomes0, Bound, Outcomes, Noise),
    support(Support0, Outcomes, Support).
parse(default_rule(Action, Outcomes), Entry) :-
    !,
    parse(default_rule(Action, Outcomes, []), Entry).
parse(default_rule(Action, Outcomes, Support), default(Rule)) :-
    !,
    parse(rule(Action, [], [], Outcomes, Support), rule(Rule)),
    Rule = rule(action(_, Args), _, _, Parsed, _, _),
    (   term_variables(Args, Variables),
        Variables == Args,
        forall(member(outcome(_, Effects), Parsed), Effects == [])
    ->  true
    ;   refuse('a default rule has distinct variables as its arguments, \c
                and no outcome but [] and noise', [])
    ).
parse(Term, _) :-
    refuse('expected a setting, predicate, function, concept, rule or default_rule, \c
            but found ~w', [term(Term)]).

check_list(List, What) :-
    (   is_list(List)
    ->  true
    ;   refuse('expected a list as ~w, but found ~w', [What, term(List)])
    ).

reference(Term, reference(Variable, Restriction), Bound, [Variable|Bound]) :-
    (   nonvar(Term),
        Term = Variable:Goals,
        var(Variable),
        \+ has_variable(Bound, Variable)
    ->  literals(Goals, 'a restriction', [Variable|Bound], Restriction)
    ;   refuse('a reference is a new variable and its restriction, as in Y: [on(X, Y)], \c
                not ~w', [term(Term)])
    ).

literals(Goals, What, Bound, Literals) :-
    check_list(Goals, What),
    maplist(goal_literal, Goals, Literals),
    term_variables(Goals, Variables),
    forall(( member(Variable, Variables), \+ has_variable(Bound, Variable) ),
           refuse('~w in ~w is neither an argument of the action nor an earlier reference',
                  [term(Variable), What])).

outcomes(Terms, Bound, Outcomes, Noise) :-
    check_list(Terms, 'the outcomes'),
    maplist(outcome(Bound), Terms, All),
    partition(is_noise, All, Noises, Outcomes),
    total(Noises, Noise),
    total(All, Total),
    sum_tolerance(Tolerance),
    (   abs(Total - 1) =< Tolerance
    ->  true
    ;   refuse('the probabilities sum to ~6g, not to 1', [Total])
    ).

is_noise(outcome(_, Effects)) :-
    Effects == noise.

total(Outcomes, Total) :-
    findall(P, member(outcome(P, _), Outcomes), Ps),
    sum_list([0.0|Ps], Total).

outcome(Bound, Term, outcome(P, Effects)) :-
    (   nonvar(Term),
        Term = Written:Goals,
        number(Written),
        Written >= 0,
        Written =< 1
    ->  P is float(Written)
    ;   refuse('an outcome is a probability and its effects, as in 0.8: [wet] or 0.2: noise, \c
                not ~w', [term(Term)])
    ),
    (   Goals == noise
    ->  Effects = noise
    ;   literals(Goals, 'an outcome', Bound, Effects),
        maplist(check_effect, Goals, Effects)
    ).

check_effect(Goal, Effect) :-
    (   ( Effect = compare(Op, _, _) ; Effect = not(compare(Op, _, _)) ),
        Op \== (=)
    ->  refuse('an outcome sets a value with =, so it cannot hold ~w', [term(Goal)])
    ;   true
    ).

support(Terms, Outcomes, Support) :-
    (   Terms == []
    ->  Support = unknown
    ;   ground(Terms),
        (   Terms = [examples(Count)],
            Sizes = []
        ;   Terms = [examples(Count), effective(Sizes)],
            is_list(Sizes),
            maplist(non_negative, Sizes),
            same_length(Outcomes, Sizes)
        ),
        integer(Count),
        Count >= 0
    ->  Support = support(Count, Sizes)
    ;   refuse('expected [examples(N)] or [examples(N), effective(Sizes)], with one size \c
                for each outcome but noise, and found ~w', [term(Terms)])
    ).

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

check_primitive_effects(Entry, Derived) :-
    (   Entry = rule(rule(_, _, _, Outcomes, _, _)),
        member(outcome(_, Effects), Outcomes),
        formula_symbol(and(Effects), Symbol),
        memberchk(Symbol, Derived)
    ->  arg(1, Symbol, Name),
        refuse('~w is a concept, and outcomes change only primitives', [Name])
    ;   true
    ).

%!  rule_conditions(+Rule, -Literals:list) is det.
%
%   Literals are those of the restrictions and then of the context, with the rule's variables.

rule_conditions(rule(_, References, Context, _, _, _), Literals) :-
    maplist(arg(2), References, Restrictions),
    append(Restrictions, OfReferences),
    append(OfReferences, Context, Literals).

%!  rule_symbol(+Rule, -Symbol) is nondet.

rule_symbol(Rule, Symbol) :-
    Rule = rule(_, _, _, Outcomes, _, _),
    ( rule_conditions(Rule, Literals) ; member(outcome(_, Literals), Outcomes) ),
    formula_symbol(and(Literals), Symbol).
