:- module(pyndr_rule_terms,
          [ parse_rule/3                % +Version, +Term, -Entry
          ]).
:- use_module(library(apply), [foldl/4, foldl/5, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [member/2, same_length/2, selectchk/3, sum_list/2]).
:- use_module('../numbers', [calculate/3]).
:- use_module(goals, [goal_effect/2, goal_literal/3, has_variable/2, term_chance/2]).
:- use_module(syntax, [formula_node/2]).
:- use_module(terms, [named_term/3, refuse/2]).

/** <module> Reading and checking one rule of a model file

docs/formats.md describes the format, and ../rules.pl the term that it becomes.
*/

% Probabilities are written in decimals, so their sum may miss one by rounding.
sum_tolerance(1.0e-6).

%!  parse_rule(+Version:integer, +Term, -Entry) is semidet.
%
%   Entry is rule(Rule), default(Rule), or for ../reward.pl, sum(reward_rule, RewardRule)
%   or sum(ending_rule, RewardRule). It fails if Term is of no such kind.

parse_rule(Version, rule(Action, References, Context, Outcomes), Entry) :-
    parse_rule(Version, rule(Action, References, Context, Outcomes, []), Entry).
parse_rule(Version, rule(Written, References0, Context0, Outcomes0, Options0),
           rule(rule(Action, References, Context, Outcomes, Noise, Support, Group))) :-
    antecedent(Version, Written-References0-Context0, Outcomes0, Action-References-Context, Bound),
    option(mean(Mean), Options0, Options1),
    outcomes(Outcomes0, Mean, Bound, Outcomes, Noise),
    option(group(Given), Options1, Options),
    group(Action, Given, Group),
    support(Options, Outcomes, Support).
parse_rule(Version, default_rule(Action, Outcomes), Entry) :-
    parse_rule(Version, default_rule(Action, Outcomes, []), Entry).
parse_rule(Version, default_rule(Action, Outcomes, Options), default(Rule)) :-
    ( var(Action) -> refuse('a default rule has to name its action', []) ; true ),
    parse_rule(Version, rule(Action, [], [], Outcomes, Options), rule(Rule)),
    Rule = rule(action(_, Args), _, _, Parsed, _, _, _),
    (   term_variables(Args, Variables),
        Variables == Args,
        forall(member(outcome(P, Effects), Parsed), ( number(P), Effects == [] ))
    ->  true
    ;   refuse('a default rule has distinct variables as its arguments, \c
                and no outcome but [] and noise', [])
    ).
parse_rule(Version, Term, sum(Kind, reward_rule(Rule, Amount, After))) :-
    compound(Term),
    compound_name_arguments(Term, Kind, Parts),
    memberchk(Kind, [reward_rule, ending_rule]),
    (   ( Parts = [Written, References0, Context0, Amount0], Options = []
        ; Parts = [Written, References0, Context0, Amount0, Options]
        )
    ->  true
    ;   refuse('expected ~w(Action, References, Context, Amount), perhaps with a list of \c
                options after those, but found ~w', [Kind, term(Term)])
    ),
    reward_options(Options, After0, Support),
    antecedent(Version, Written-References0-Context0, Amount0-After0,
               Action-References-Context, Bound),
    amount(Amount0, Bound, Amount),
    conditions(Version, none, After0, 'after(...)', Bound, After),
    group(Action, _, Group),
    Rule = rule(Action, References, Context, [], 0.0, Support, Group).

% Rest is what else the rule says, and Bound has the variables that it may use.
antecedent(Version, Written-References0-Context0, Rest, Action-References-Context, Bound) :-
    (   var(Written)
    ->  Action-Args = Written-[],
        check_only_tested(Action, References0-Context0, Rest)
    ;   named_term(Written, Name, Args),
        Action = action(Name, Args)
    ),
    check_list(References0, 'the references'),
    foldl(reference(Version, Action), References0, References, Args, Bound),
    conditions(Version, Action, Context0, 'the context', Bound, Context).

% The amount may have a plus sign, as it has when it is printed.
amount(Term, Bound, Side) :-
    (   subsumes_term(+(_), Term)
    ->  arg(1, Term, Unsigned),
        amount(Unsigned, Bound, Side)
    ;   ( number(Term) ; callable(Term), Term \= [_|_] ),
        \+ ( atom(Term), atom_number(Term, _) ),    % a quoted number would name a function
        term_chance(Term, Side)
    ->  check_scope('the amount', Bound, Side)
    ;   refuse('an amount is a number, or a formula of numbers, functions and counts, not ~w',
               [term(Term)])
    ).

reward_options(Options, After, Support) :-
    (   is_list(Options),
        maplist(nonvar, Options),
        ( selectchk(after(After), Options, Others) -> true ; After-Others = []-Options ),
        (   Others == []
        ->  Support = unknown
        ;   Others = [examples(Count)],
            integer(Count),
            Count >= 0,
            Support = support(Count, [])
        )
    ->  true
    ;   refuse('expected a list with at most one after(Literals) and one examples(N), but \c
                found ~w', [term(Options)])
    ).

check_only_tested(Action, Conditions, Outcomes) :-
    (   (   has_variable(Outcomes, Action)
        ;   formula_node(Conditions, Node),
            arg(Place, Node, Arg),
            Arg == Action,
            \+ ( Place == 1, ( Node = (_ = Tested) ; Node = (_ \= Tested) ), nonvar(Tested) )
        )
    ->  Shown = term(Action),
        refuse('~w is the action and not an object; a restriction or the context can test it, \c
                as in ~w = reboot(X) or ~w \\= sow(X, _)', [Shown, Shown, Shown])
    ;   true
    ).

check_list(List, What) :-
    (   is_list(List)
    ->  true
    ;   refuse('expected a list as ~w, but found ~w', [What, term(List)])
    ).

reference(Version, Action, Term, Reference, Bound, [Variable|Bound]) :-
    (   nonvar(Term),
        Term = Subject:Goals,
        (   var(Subject)
        ->  Variable-Reference = Subject-reference(Variable, Restriction)
        ;   Subject-Reference = each(Variable)-each(Variable, Restriction)
        ),
        var(Variable),
        \+ has_variable(Action-Bound, Variable)
    ->  conditions(Version, Action, Goals, 'a restriction', [Variable|Bound], Restriction)
    ;   refuse('a reference is a new variable and its restriction, as in Y: [on(X, Y)], \c
                not ~w', [term(Term)])
    ).

conditions(Version, Action, Goals, What, Bound, Literals) :-
    check_list(Goals, What),
    maplist(goal_literal(Action), Goals, Written),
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
    ;   Term = is_action(_, _, Args, Any)
    ->  (   member(Arg, Args), var(Arg), \+ has_variable(Any-Bound, Arg)
        ->  refuse('a test of the action cannot introduce ~w; make it a reference first, or \c
                    write _ for any argument', [term(Arg)])
        ;   true
        )
    ;   Term =.. [Functor, Over|Parts],
        memberchk(Functor-Kind, [some-some, every-every, one_of-one_of, how_many-count])
    ->  term_variables(Over, Xs),
        foldl(introduce(Kind), Xs, Bound, Inner),
        check_scope(What, Inner, Parts)
    ;   Term =.. [_|Parts],
        maplist(check_scope(What, Bound), Parts)
    ).

introduce(Kind, X, Bound, X-Bound) :-
    (   has_variable(Bound, X)
    ->  refuse('~w has to introduce a new variable, but ~w is in use', [Kind, term(X)])
    ;   true
    ).

% The first outcome may have a formula. It is read as if it had its Mean, or else half of
% what the numbers leave.
outcomes(Terms, Mean, Bound, [outcome(varying(Side, P), Effects)|Outcomes], Noise) :-
    subsumes_term([_:_, otherwise:_|_], Terms),
    Terms = [Formula:First, _:Second|Others],
    !,
    (   nonvar(Formula),
        Formula \== otherwise,
        term_chance(Formula, Side),
        First \== noise,
        Second \== noise
    ->  check_scope('a probability', Bound, Side)
    ;   refuse('expected a formula of numbers, functions and counts, and effects for it and for \c
                `otherwise`, but found ~w', [term([Formula:First, otherwise:Second])])
    ),
    check_list(Others, 'the outcomes'),
    maplist(outcome(Bound), Others, Fixed),
    total(Fixed, Taken),
    Share is 1 - Taken,
    ( var(Mean) -> Mean is Share/2 ; true ),
    (   number(Mean), 0 < Mean, Mean < Share
    ->  calculate(-, [Share, Mean], Rest)
    ;   refuse('the other outcomes leave the formula ~6g, and its mean has to be above 0 and \c
                below that', [Share])
    ),
    outcomes([Mean:First, Rest:Second|Others], _, Bound, [outcome(P, Effects)|Outcomes], Noise).
outcomes(Terms, Mean, Bound, Outcomes, Noise) :-
    check_list(Terms, 'the outcomes'),
    ( var(Mean) -> true ; refuse('only a rule with a formula has mean(...)', []) ),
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
    ;   subsumes_term(_:_, Term),
        Term = Written:_,
        callable(Written)
    ->  refuse('an outcome is a probability and its effects, not ~w; only the first may have a \c
                formula, and the second is then `otherwise: Effects`', [term(Term)])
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

option(Option, Options, Others) :-
    (   is_list(Options),
        ground(Options),
        selectchk(Option, Options, Others)
    ->  true
    ;   Others = Options
    ).

group(Action, Given, Group) :-
    (   var(Given)
    ->  ( var(Action) -> Group = any ; Group = 0 )
    ;   var(Action)
    ->  refuse('a rule for every action acts independently of all others, so it has no group', [])
    ;   integer(Given),
        Given >= 0
    ->  Group = Given
    ;   refuse('a group is a number from 0 up, not ~w', [term(Given)])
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
