:- module(pyndr_relaxed_effects,
          [ relaxed_effects/3,          % +Effects, +Reach, -Pairs
            computed_functions/4        % +Rules, +Concepts, +Inputs, -Names
          ]).
:- use_module(library(apply), [partition/4]).
:- use_module(library(lists), [member/2]).
:- use_module('../state', [outcome_changes/3]).
:- use_module(ground_rules, [is_plain/1]).
:- use_module(relaxed_conditions, [relaxed/3, relaxed_value//3]).
:- use_module(schedule, [schedule/3]).
:- use_module(sums, [as_sum/2]).

/** <module> All that an outcome may bring about, for the goal heuristic

Relaxed effects include all that the outcome does (see ../effects.pl), and maybe more.
A _relaxed effect_ is true(Fact), false(Fact), when(Conditions, Effect), or for a
computed function assign(Function, Sum), where Sum is unknown(value) if it is no sum.
Reach and conditions are those of relaxed_conditions.pl.
*/

%!  relaxed_effects(+Effects:list, +Reach, -Pairs:list(pair)) is det.
%
%   Pairs holds Relaxed-Share. Share is below 1 only for a choice of a one_of/3.

relaxed_effects(Effects, Reach, Pairs) :-
    findall(Effect-Share,
            ( effect(Effects, Reach, Share, Bare, Listed, []),
              sort(Listed, Conditions),
              ( Conditions == [] -> Effect = Bare ; Effect = when(Conditions, Bare) )
            ),
            Pairs).

effect(Effects, Reach, Share, Relaxed) -->
    { partition(is_listed(Reach), Effects, Plain, Others) },
    (   { outcome_changes(Plain, Deleted, Added),
          Share = 1,
          (   member(Fact, Added),
              Relaxed = true(Fact)
          ;   member(Fact, Deleted),
              ground(Fact),
              Relaxed = false(Fact)
          )
        }
    ;   { member(Effect, Others) },
        reading_effect(Effect, Reach, Share, Relaxed)
    ).

is_listed(Reach, Effect) :-
    is_plain(Effect),
    \+ computed(Effect, Reach, _).

computed(not(Effect), Reach, Function) :-
    computed(Effect, Reach, Function).
computed(compare(=, apply(Name, Args), _), reach(_, _, Changing), Function) :-
    memberchk(computed(Name), Changing),
    Function =.. [Name|Args].

reading_effect(every(X, Restriction, Effects), Reach, Share, Relaxed) -->
    fits(X, Restriction, Reach),
    effect(Effects, Reach, Share, Relaxed).
reading_effect(one_of(X, Restriction, Effects), Reach, Share, Relaxed) -->
    % Only objects that always fit are sure to be rivals for the choice.
    { findall(X, fits(X, Restriction, Reach, [], []), Found), sort(Found, Rivals) },
    fits(X, Restriction, Reach),
    { sort([X|Rivals], Choices), length(Choices, Count), Share is 1.0/Count },
    effect(Effects, Reach, _, Relaxed).
reading_effect(not(Effect), Reach, 1, assign(Function, unknown(value))) -->
    { computed(Effect, Reach, Function) }.
reading_effect(compare(=, apply(Name, Args), Side), Reach, 1, Relaxed) -->
    relaxed_value(Side, Reach, Value),
    {   computed(compare(=, apply(Name, Args), Side), Reach, Function)
    ->  ( as_sum(Value, Sum) -> true ; Sum = unknown(value) ),
        Relaxed = assign(Function, Sum)
    ;   Function =.. [Name|Args],
        Relaxed = true(Function=Value)
    }.

fits(X, Restriction, Reach) -->
    { schedule([object(X)|Restriction], [], Goals), relaxed(and(Goals), Reach, Conditions) },
    Conditions.

%!  computed_functions(+Rules:list, +Concepts:list, +Inputs:list, -Names:list) is det.
%
%   Names are Inputs, and the functions that get a value by arithmetic, from a concept, or
%   as a copy of another of them. All other functions have only values that can be listed.

computed_functions(Rules, Concepts, Inputs, Names) :-
    findall(Name-Side,
            ( member(rule(_, _, _, Outcomes, _, _, _), Rules),
              member(outcome(_, Effects), Outcomes),
              assignment(Effects, Name, Side)
            ),
            Assignments),
    computed_from(Assignments, Concepts, Inputs, Names).

assignment(Effects, Name, Side) :-
    member(Effect, Effects),
    (   ( Effect = every(_, _, Inner) ; Effect = one_of(_, _, Inner) ),
        assignment(Inner, Name, Side)
    ;   Effect = compare(=, apply(Name, _), Side)
    ).

computed_from(Assignments, Concepts, Known, Names) :-
    (   member(Name-Side, Assignments),
        \+ memberchk(Name, Known),
        (   Side = arithmetic(_, _)
        ;   Side = apply(Source, _),
            ( memberchk(Source, Known) ; memberchk(concept(value(Source, _, _), _), Concepts) )
        )
    ->  computed_from(Assignments, Concepts, [Name|Known], Names)
    ;   Names = Known
    ).
