:- module(pyndr_rule_terms,
          [ parse_rule/3                % +Version, +Term, -Entry
          ]).
:- use_module(library(apply), [foldl/5, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [member/2, same_length/2, selectchk/3, sum_list/2]).
:- use_module(goals, [goal_effect/2, goal_literal/2, has_variable/2]).
:- use_module(terms, [named_term/3, refuse/2]).

/** <module> Reading and checking one rule of a model file

docs/formats.md describes the format, and ../rules.pl the term that it becomes.
*/

% Probabilities are written in decimals, so their sum may miss one by rounding.
sum_tolerance(1.0e-6).

%!  parse_rule(+Version:integer, +Term, -Entry) is semidet.
%
%   Entry is rule(Rule) or default(Rule). It fails if Term is of neither kind.

parse_rule(Version, rule(Action, References, Context, Outcomes), Entry) :-
    parse_rule(Version, rule(Action, References, Context, Outcomes, []), Entry).
parse_rule(Version, rule(Action, References0, Context0, Outcomes0, Options),
           rule(rule(action(Name, Args), References, Context, Outcomes, Noise, Support, Group))) :-
    named_term(Action, Name, Args),
    check_list(References0, 'the references'),
    foldl(reference(Version), References0, References, Args, Bound),
    (   References = [_|Later],
        memberchk(each(_, _), Later)
    ->  refuse('only the first reference of a rule can be each(...)', [])
    ;   true
    ),
    conditions(Version, Context0, 'the context', Bound, Context),
    outcomes(Outcomes0, Bound, Outcomes, Noise),
    group(Options, Group, Others),
    support(Others, Outcomes, Support).
parse_rule(Version, default_rule(Action, Outcomes), Entry) :-
    parse_rule(Version, default_rule(Action, Outcomes, []), Entry).
parse_rule(Version, default_rule(Action, Outcomes, Options), default(Rule)) :-
    parse_rule(Version, rule(Action, [], [], Outcomes, Options), rule(Rule)),
    Rule = rule(action(_, Args), _, _, Parsed, _, _, _),
    (   term_variables(Args, Variables),
        Variables == Args,
        forall(member(outcome(_, Effects), Parsed), Effects == [])
    ->  true
    ;   refuse('a default rule has distinct variables as its arguments, \c
                and no outcome but [] and noise', [])
    ).

check_list(List, What) :-
    (   is_list(List)
    ->  true
    ;   refuse('expected a list as ~w, but found ~w', [What, term(List)])
    ).

reference(Version, Term, Reference, Bound, [Variable|Bound]) :-
    (   nonvar(Term),
        Term = Subject:Goals,
        (   var(Subject)
        ->  Variable-Reference = Subject-reference(Variable, Restriction)
        ;   Subject-Reference = each(Variable)-each(Variable, Restriction)
        ),
        var(Variable),
        \+ has_variable(Bound, Variable)
    ->  conditions(Version, Goals, 'a restriction', [Variable|Bound], Restriction)
    ;   refuse('a reference is a new variable and its restriction, as in Y: [on(X, Y)], \c
                not ~w', [term(Term)])
    ).

conditions(Version, Goals, What, Bound, Literals) :-
    check_list(Goals, What),
    maplist(goal_literal, Goals, Written),
    check_scope(What, Bound, Written),
    ( Version =:= 1 -> maplist(inclusive, Written, Literals) ; Literals = Written ).

% Version 1 has only integers, and its strict bounds stand for inclusive ones.
inclusive(Written, Literal) :-
    (   Written = not(Inner)
    ->  Literal = not(Shifted),
        inclusive(Inner, Shifted)
    ;   Written = compare(Strict, Left, term(N)),
        integer(N),
        memberchk(Strict-Op-Shift, [(<)-(=<)-(-1), (>)-(>=)-1])
    ->  Bound is N + Shift,
        Literal = compare(Op, Left, term(Bound))
    ;   Literal = Written
    ).

check_scope(What, Bound, Term) :-
    (   var(Term)
    ->  (   has_variable(Bound, Term)
        ->  true
        ;   refuse('~w in ~w is neither an argument of the action nor an earlier reference',
                   [term(Term), What])
        )
    ;   Term =.. [Kind, X|Parts],
        memberchk(Kind, [some, every, one_of])
    ->  (   has_variable(Bound, X)
        ->  refuse('~w has to introduce a new variable, but ~w is in use', [Kind, term(X)])
        ;   check_scope(What, [X|Bound], Parts)
        )
    ;   Term =.. [_|Parts],
        maplist(check_scope(What, Bound), Parts)
    ).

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
    ;   check_list(Goals, 'an outcome'),
        maplist(goal_effect, Goals, Effects),
        check_scope('an outcome', Bound, Effects),
        (   findall(x, member(one_of(_, _, _), Effects), [_, _|_])
        ->  refuse('an outcome can have only one one_of', [])
        ;   true
        )
    ).

group(Options, Group, Others) :-
    (   is_list(Options),
        ground(Options),
        selectchk(group(Group), Options, Others)
    ->  (   integer(Group),
            Group >= 0
        ->  true
        ;   refuse('a group is a number from 0 up, not ~w', [term(Group)])
        )
    ;   Group-Others = 0-Options
    ).

support(Terms, Outcomes, Support) :-
    (   Terms == []
    ->  Support = unknown
    ;   ground(Terms),
        (   Terms = [examples(Count)],
            Sizes = []
        ;   Terms = [examples(Count), effective(Sizes)],
            same_length(Outcomes, Sizes),
            forall(member(Size, Sizes), ( number(Size), Size >= 0, Size < inf ))
        ),
        integer(Count),
        Count >= 0
    ->  Support = support(Count, Sizes)
    ;   refuse('expected [examples(N)] or [examples(N), effective(Sizes)], with one size \c
                for each outcome but noise, and found ~w', [term(Terms)])
    ).
