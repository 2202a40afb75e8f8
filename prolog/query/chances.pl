:- module(pyndr_chances,
          [ possible_instance/4,        % ?Formula, +Concepts, +State, +Draws
            chance/5,                   % +Formula, +Concepts, +State, +Draws, -Probability
            marginal_chance/5,          % +Literals, +Concepts, +State, +Draws, -Probability
            next_states/4               % +Patterns, +State, +Draws, -Nexts
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [include/3, maplist/2, maplist/3, partition/4]).
:- use_module(library(lists), [member/2]).
:- use_module(library(solution_sequences), [distinct/2]).
:- use_module('../draws', [ranked/2, united_changes/3]).
:- use_module('../formula', [definition/3, holds/3]).
:- use_module('../state', [apply_changes/3, state_object/2]).
:- use_module(names, [query_error/2]).
:- use_module(relevance, [reads/3]).

/** <module> The exact probability that a goal holds after independent draws

Sixty draws have too many results to list, but a goal reads few of their changes. The
draws are taken in turn, and results that differ only in what the goal does not read
are merged. A conjunct is tested as soon as no later draw can affect it, and what only
it reads is then forgotten. This is variable elimination.
relevance.pl says what a goal reads.
*/

% The combinations of twelve independent facts take about a second, and one more doubles that.
most_results(4096).

%!  possible_instance(?Formula, +Concepts:list, +State, +Draws:list) is nondet.
%
%   Gives every instance of Formula that may be true after Draws, and possibly others.

possible_instance(Formula, Concepts, State, Draws) :-
    conjuncts(Formula, Conjuncts),
    (   Draws = [_, _|_]
    ->  findall(+Fact, possible_change(Draws, +Fact), Additions),
        apply_changes(Additions, State, Fullest),
        propose(Conjuncts, Concepts, Fullest)
    ;   true
    ),
    (   ground(Formula)
    ->  true
    ;   test(Concepts, Formula, test(_, Patterns)),
        results(Draws, [], Patterns, Concepts-State, [1.0-[]], Results),
        distinct(Formula, ( member(_-Made, Results), after(Concepts-State, Made, Formula) ))
    ).

conjuncts(Formula, Conjuncts) :-
    ( Formula = and(Conjuncts) -> true ; Conjuncts = [Formula] ).

%!  chance(+Formula, +Concepts:list, +State, +Draws:list, -Probability) is semidet.
%
%   Formula is true after Draws with Probability, noise apart. Fails if it cannot be,
%   and throws an error if it depends on too many draws at once.

chance(Formula, Concepts, State, Draws, Probability) :-
    ( ground(Formula) -> conjuncts(Formula, Parts) ; Parts = [Formula] ),
    maplist(test(Concepts), Parts, Tests),
    results(Draws, Tests, [], Concepts-State, [1.0-[]], Passed),
    aggregate_all(sum(P), member(P-_, Passed), Probability),
    Passed \== [].

%!  marginal_chance(+Literals:list, +Concepts:list, +State, +Draws:list, -Probability) is det.
%
%   Literals, which share no unbound variables, all hold after Draws with Probability.
%   As in marginals/2 of ../draws.pl, a draw that is noise counts as making no change.

marginal_chance(Literals, Concepts, State, Draws, Probability) :-
    maplist(test(Concepts), Literals, Tests),
    findall(draw(Number, 0.0, Alternatives),
            (   member(Draw, Draws),
                once(( member(Test, Tests), awaits([Draw], State, Test) )),
                Draw = draw(Number, Noise, Own),
                ( Noise > 0 -> Alternatives = [[]-Noise|Own] ; Alternatives = Own )
            ),
            Relevant),
    results(Relevant, Tests, [], Concepts-State, [1.0-[]], Passed),
    aggregate_all(sum(P), member(P-_, [0.0-[]|Passed]), Probability).

%!  next_states(+Patterns:list, +State, +Draws:list, -Nexts:list(pair)) is det.
%
%   Nexts holds Probability-Next, where only the changes that match Patterns are made.

next_states(Patterns, State, Draws, Nexts) :-
    results(Draws, [], Patterns, []-State, [1.0-[]], Results),
    findall(P-Next, ( member(P-Changes, Results), after_changes(Changes, State, Next) ), Nexts).

after_changes(Changes, State, Next) :-
    ( Changes == [] -> Next = State ; apply_changes(Changes, State, Next) ).

possible_change(Draws, Change) :-
    member(draw(_, _, Alternatives), Draws),
    member(Changes-_, Alternatives),
    member(Change, Changes).

% Binds the variables of the first goals in each way that might come true, since a goal
% about one object reads less than a goal about any. Fullest has all that may be added.
propose([], _, _).
propose([Goal|Goals], Concepts, Fullest) :-
    (   ground(Goal)
    ->  propose(Goals, Concepts, Fullest)
    ;   head(Goal, Head)
    ->  (   definition(Head, Concepts, _)
        ->  arg(2, Head, Args),
            maplist(state_object(Fullest), Args),
            ( ground(Goal) -> propose(Goals, Concepts, Fullest) ; true )
        ;   holds(Goal, Concepts, Fullest),
            propose(Goals, Concepts, Fullest)
        )
    ;   true
    ).

head(atom(Name, Args), atom(Name, Args)).
head(compare(=, apply(Name, Args), term(Value)), value(Name, Args, Value)).
head(object(X), object(X)).

test(Concepts, Formula, test(Formula, Patterns)) :-
    findall(Pattern, reads(Formula, Concepts, Pattern), Patterns).

% Results are those of Draws that pass Tests, as Probability-Changes, with only the changes
% that match Kept.
results(Draws, Tests, Kept, World, Results0, Results) :-
    World = _-State,
    partition(awaits(Draws, State), Tests, Waiting, Due),
    include(passes(World, Due), Results0, Passed),
    (   Draws = [draw(_, _, Alternatives)|Later]
    ->  findall(P, ( member(P, Kept) ; member(test(_, Ps), Waiting), member(P, Ps) ), Patterns),
        findall(Changes-P,
                ( member(P0-Earlier, Passed),
                  member(Own-P1, Alternatives),
                  united_changes(Earlier, Own, United),
                  include(matters(Patterns, State), United, Changes),
                  P is P0*P1
                ),
                Pairs),
        ranked(Pairs, Merged),
        check_size(Later, Merged),
        results(Later, Waiting, Kept, World, Merged, Results)
    ;   Results = Passed
    ).

awaits(Draws, State, test(_, Patterns)) :-
    possible_change(Draws, Change),
    matters(Patterns, State, Change),
    !.

% A fact about a new constant adds an object, which any quantifier reads.
matters(Patterns, State, Change) :-
    arg(1, Change, Fact),
    (   \+ \+ memberchk(Fact, Patterns)
    ->  true
    ;   ( Fact = (Term=_) -> true ; Term = Fact ),
        compound(Term),
        once(( arg(_, Term, Object), \+ state_object(State, Object) ))
    ).

passes(World, Tests, _-Changes) :-
    forall(member(test(Formula, _), Tests), after(World, Changes, Formula)).

after(Concepts-State, Changes, Formula) :-
    apply_changes(Changes, State, Next),
    holds(Formula, Concepts, Next).

check_size(Later, Results) :-
    most_results(Most),
    length(Results, Count),
    (   ( Count =< Most ; Later == [] )
    ->  true
    ;   query_error('the goal depends on over ~D combinations of independent changes, so its \c
                     exact probability is out of reach; ask about fewer objects', [Most])
    ).
