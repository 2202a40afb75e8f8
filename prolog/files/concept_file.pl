:- module(pyndr_concept_file,
          [ checked_concepts/4,         % +Clauses, +Vocabulary, -Concepts, -Undefined
            primitives/3,               % +Clauses, +Logged, -Vocabulary
            has_rule/2,                 % +Fact, +Clauses
            concept_symbol/2,           % +Concept, -Symbol
            check_use/2,                % +Symbol, +Known
            misuse/4                    % +Symbol, +Known, -Format, -Args
          ]).
:- use_module(library(apply), [foldl/4, maplist/3, partition/4]).
:- use_module(library(lists), [append/3, member/2, reverse/2, subtract/3]).
:- use_module('../formula', [formula_symbol/2]).
:- use_module(absence, [absence_harm/4]).
:- use_module(goals, [goal_formula/2, has_variable/2]).
:- use_module(recursion, [without_recursion/2]).
:- use_module(syntax, [formula_node/2]).
:- use_module(terms).

/** <module> Reading and checking concept definitions

Several clauses for one predicate are its alternatives. A function is defined by
one clause that counts. Recursion that follows a chain becomes a closure (see
recursion.pl). No other concept may depend on itself, so every concept has one
meaning and its evaluation ends.
*/

%!  checked_concepts(+Clauses:list, +Vocabulary:list, -Concepts:list, -Undefined:list) is det.
%
%   Vocabulary lists the primitive symbols. Each of Concepts comes after those
%   that it uses. Undefined holds undefined(Line, Name, ConceptName, Harm) for
%   each mention of a name that is neither. absence.pl explains Harm.

checked_concepts(Clauses, Vocabulary, Concepts, Undefined) :-
    parse_clauses(Clauses, Written),
    without_recursion(Written, Parsed),
    foldl(declare(Vocabulary), Parsed, [], Defined),
    append(Vocabulary, Defined, Known),
    findall(mention(Line, Head, Symbol),
            ( member(Clause-concept(Head, Body), Parsed),
              formula_symbol(Body, Symbol),
              in_clause(Clause, absent(Symbol, Body, Vocabulary, Known)),
              clause_line(Clause, Line)
            ),
            Mentions),
    merge_clauses(Parsed, Merged),
    foldl(visit(Merged, []), Merged, [], Reversed),
    reverse(Reversed, Concepts),
    findall(Name, ( member(mention(_, _, Symbol), Mentions), arg(1, Symbol, Name) ), Missing),
    maplist(undefined(Merged, Missing), Mentions, Undefined).

%!  primitives(+Clauses:list, +Logged:list, -Vocabulary:list) is det.
%
%   Vocabulary holds those of the symbols Logged that no clause defines.

primitives(Clauses, Logged, Vocabulary) :-
    parse_clauses(Clauses, Parsed),
    findall(Symbol,
            ( member(Clause-Concept, Parsed),
              concept_symbol(Concept, Symbol),
              in_clause(Clause, check_use(Symbol, Logged))
            ),
            Defined),
    subtract(Logged, Defined, Vocabulary).

undefined(Merged, Missing, mention(Line, Head, Symbol), undefined(Line, Name, ConceptName, Harm)) :-
    arg(1, Symbol, Name),
    arg(1, Head, ConceptName),
    once(( member(_-Concept, Merged), defines(Head, _-Concept) )),
    absence_harm(Concept, Missing, Symbol, Harm).

parse_clauses(Clauses, Parsed) :-
    maplist(parse_clause(Clauses), Clauses, Parsed).

parse_clause(Clauses, Clause, Clause-concept(atom(Name, Args), and(Equalities))) :-
    clause_term(Clause, Fact),
    has_rule(Fact, Clauses),
    !,
    in_clause(Clause, named_term(Fact, Name, Written)),
    head_arguments(Written, [], Args, Equalities).
parse_clause(_, Clause, Clause-Concept) :-
    clause_term(Clause, Term),
    in_clause(Clause, concept(Term, Concept)).

%!  has_rule(+Fact, +Clauses:list) is semidet.
%
%   One of Clauses is a rule for the predicate of Fact. Then Fact is part of a definition, as
%   the base case even(0) is.

has_rule(Fact, Clauses) :-
    compound(Fact),
    Fact \= (_ = _),
    member(Clause, Clauses),
    clause_term(Clause, (Head :- _)),
    compound(Head),
    compound_name_arity(Head, Name, Arity),
    compound_name_arity(Fact, Name, Arity),
    !.

concept((Left :- Goal), concept(Head, Body)) :-
    nonvar(Left),
    !,
    goal_formula(Goal, Formula),
    (   Left = (Function = Value)
    ->  named_term(Function, Name, Written),
        Head = value(Name, Args, Value),
        check_function(Written, Value, Formula)
    ;   named_term(Left, Name, Written),
        Head = atom(Name, Args)
    ),
    check_comparisons(Formula, Written, _),
    head_arguments(Written, [], Args, Equalities),
    (   Equalities == []
    ->  Body = Formula
    ;   conjuncts(Formula, Conjuncts),
        append(Equalities, Conjuncts, All),
        Body = and(All)
    ).
concept(Term, _) :-
    refuse('expected a definition such as clear(X) :- \\+ on(_, X), but found ~w', [term(Term)]).

conjuncts(Formula, Conjuncts) :-
    (   Formula = and(Conjuncts)
    ->  true
    ;   Conjuncts = [Formula]
    ).

% A head holds distinct variables, so a constant or a repeat becomes an equality.
head_arguments([], _, [], []).
head_arguments([Term|Terms], Seen, [Arg|Args], Equalities) :-
    (   var(Term),
        \+ has_variable(Seen, Term)
    ->  Arg = Term,
        Equalities = Rest
    ;   Equalities = [compare(=, term(Arg), term(Term))|Rest]
    ),
    head_arguments(Terms, [Arg|Seen], Args, Rest).

% A count that depended on any variable but the head's could give one function two values.
check_function(Args, Value, Formula) :-
    conjuncts(Formula, Conjuncts),
    (   var(Value),
        \+ has_variable(Args, Value),
        append(Before, [count(Counted, N)|_], Conjuncts),
        N == Value,
        term_variables(Counted, Variables),
        \+ ( member(Variable, Variables),
             has_variable(Before, Variable),
             \+ has_variable(Args, Variable)
           )
    ->  true
    ;   refuse('a function is defined by a count that depends only on its arguments, \c
                as in height(X) = N :- aggregate_all(count, above(X, _), N)', [])
    ).

check_comparisons(and(Formulas), Bound0, Bound) :-
    !,
    foldl(check_comparisons, Formulas, Bound0, Bound).
check_comparisons(or(Formulas), Bound, Bound-Formulas) :-
    !,
    forall(member(Formula, Formulas), check_comparisons(Formula, Bound, _)).
check_comparisons(not(Formula), Bound, Bound) :-
    !,
    (   Formula = compare(=, term(_), term(_))
    ->  check_bound(Formula, Bound)
    ;   check_comparisons(Formula, Bound, _)
    ).
check_comparisons(forall(If, Then), Bound, Bound) :-
    !,
    check_comparisons(and([If, Then]), Bound, _).
check_comparisons(count(Formula, N), Bound, Bound-N) :-
    !,
    check_comparisons(Formula, Bound, _).
check_comparisons(Formula, Bound, Bound-Formula) :-
    (   Formula = compare(Op, _, _),
        Op \== (=)
    ->  check_bound(Formula, Bound)
    ;   true
    ).

check_bound(compare(_, Left, Right), Bound) :-
    forall(( member(term(Variable), [Left, Right]),
             var(Variable),
             \+ has_variable(Bound, Variable)
           ),
           refuse('~w is compared before any goal gives it a value', [term(Variable)])).

%!  concept_symbol(+Concept, -Symbol) is det.

concept_symbol(concept(Head, _), Symbol) :-
    (   Head = atom(Name, Args)
    ->  Symbol = predicate(Name, Arity)
    ;   Head = value(Name, Args, _),
        Symbol = function(Name, Arity)
    ),
    length(Args, Arity).

declare(Vocabulary, Clause-Concept, Defined, [Symbol|Defined]) :-
    concept_symbol(Concept, Symbol),
    arg(1, Symbol, Name),
    in_clause(Clause,
              (   member(Primitive, Vocabulary),
                  arg(1, Primitive, Name)
              ->  refuse('~w is observed in the states, so it cannot also be a concept; to derive \c
                          it, declare it with derived(~q) alone', [Name, Name])
              ;   Symbol = function(_, _),
                  memberchk(Symbol, Defined)
              ->  refuse('the function ~w is defined twice', [Name])
              ;   check_use(Symbol, Defined)
              )).

%!  check_use(+Symbol, +Known:list) is det.
%!  misuse(+Symbol, +Known:list, -Format, -Args:list) is semidet.
%
%   It is a misuse if one of Known has the name of Symbol but another kind or arity.

check_use(Symbol, Known) :-
    forall(misuse(Symbol, Known, Format, Args), refuse(Format, Args)).

misuse(Symbol, Known, '~w is used as a ~w of arity ~d, but elsewhere it is a ~w of arity ~d',
       [Name, Kind, Arity, OtherKind, OtherArity]) :-
    Symbol =.. [Kind, Name, Arity],
    member(Other, Known),
    Other =.. [OtherKind, Name, OtherArity],
    Other \== Symbol,
    !.

absent(Symbol, Body, Vocabulary, Known) :-
    \+ memberchk(Symbol, Known),
    check_use(Symbol, Known),
    (   Symbol = predicate(Name, Arity),
        of_prolog(Name, Arity),
        \+ ( Vocabulary == [], could_be_a_fact(Name, Body) )
    ->  refuse('~w/~d is a predicate of Prolog, not of the concept language or of the states',
               [Name, Arity])
    ;   true
    ).

of_prolog(Name, Arity) :-
    functor(Goal, Name, Arity),
    (   current_predicate(system:Name/Arity)
    ;   predicate_property(pyndr_concept_file:Goal, autoload(_))
    ).

% A model written by hand need not list its predicates, and table(X) is surely one of them.
could_be_a_fact(Name, Body) :-
    formula_node(Body, atom(Name, Args)),
    \+ ground(Args).

merge_clauses([], []).
merge_clauses([Clause-concept(Head, Body)|Parsed], [Clause-concept(Head, Merged)|Concepts]) :-
    partition(defines(Head), Parsed, Alternatives, Others),
    (   Alternatives == []
    ->  Merged = Body
    ;   maplist(alternative(Head), Alternatives, Bodies),
        Merged = or([Body|Bodies])
    ),
    merge_clauses(Others, Concepts).

defines(Head, _-concept(Other, _)) :-
    arg(1, Head, Name),
    arg(1, Other, Name).

alternative(Head, _-concept(Head, Body), Body).

% Depth first, so that Done lists each concept before all that it uses.
visit(All, Path, Clause-Concept, Done0, Done) :-
    Concept = concept(Head, Body),
    arg(1, Head, Name),
    (   member(Visited, Done0),
        defines(Head, _-Visited)
    ->  Done = Done0
    ;   append(Cycle, [Name|_], Path)
    ->  reverse([Name|Cycle], Names),
        atomic_list_concat([Name|Names], ' -> ', Chain),
        in_clause(Clause,
                  refuse('~w is defined through itself (~w); recursion can only follow a chain, \c
                          as in above(X, Y) :- on(X, Z), above(Z, Y)',
                         [Name, Chain]))
    ;   findall(Used,
                ( formula_symbol(Body, Symbol),
                  member(Used, All),
                  defines(Symbol, Used)
                ),
                Uses),
        foldl(visit(All, [Name|Path]), Uses, Done0, Done1),
        Done = [Concept|Done1]
    ).
