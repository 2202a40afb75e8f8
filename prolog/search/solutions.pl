:- module(pyndr_solutions,
          [ solutions/5,                % +Store, +Antecedent, +Questions, +Most, -Answers
            values/4,                   % +Store, +Antecedent, +Question, -Answer
            changed_facts/4,            % +Store, +Sign, +Symbol, -Answer
            places/2                    % +Store, -Pairs
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/3]).
:- use_module(library(occurs), [contains_var/2]).
:- use_module(library(pairs), [pairs_keys_values/3]).
:- use_module('../formula', [over_objects/3]).
:- use_module('../sets/formula', [solution/3]).
:- use_module('../sets/literals', [keyed/4]).
:- use_module('../sets/rules', [cover/4]).
:- use_module('../sets/store').
:- use_module(candidates, [position_grid/3]).
:- set_prolog_flag(optimise, true).

/** <module> The objects for which a conjunction holds, in every example

The conjunction is solved by joining its literals with the rows of the store, so in a
sparse network the work is in proportion to the links. A solution's objects cross to
Python as one _number_, whose digits are their slots.
*/

%!  solutions(+Store, +Antecedent, +Questions:list, +Most:integer, -Answers:list) is det.
%
%   A question is [Variables, Literals], where Literals may also have the variables of
%   Antecedent, and variables of their own. Its answer is [Numbers, Sets], with the number
%   of Variables and the examples for each solution. If Most is above 0, a question with
%   more solutions than that gets none.

solutions(Store, Antecedent, Questions, Most, Answers) :-
    cover(Store, Antecedent, Env, _),
    maplist(answer(Store, Env, Most), Questions, Answers).

answer(Store, Env, Most, Question, [Numbers, Sets]) :-
    keyed(Question, Env, _, [Slots, Literals]),
    exclude(has_variable(Literals), Slots, Free),
    over_objects(Free, and(Literals), Formula),
    Goal = ( solution(Formula, Store, Set), slots_number(Store, Slots, Number) ),
    (   Most =:= 0
    ->  findall(Number-Set, Goal, Pairs)
    ;   Limit is Most + 1,
        once(findnsols(Limit, Number-Set, Goal, Found)),
        ( length(Found, Limit) -> Pairs = [] ; Pairs = Found )
    ),
    pairs_keys_values(Pairs, Numbers, Sets).

has_variable(Term, Variable) :-
    contains_var(Variable, Term).

%!  values(+Store, +Antecedent, +Question:list, -Answer:list) is det.
%
%   Question is [Variables, atom(Name, Args)] for a function. Answer has [Number, Set, Value]
%   for each of its numeric values.

values(Store, Antecedent, Question, Answer) :-
    cover(Store, Antecedent, Env, _),
    keyed(Question, Env, _, [Slots, atom(Name, Args)]),
    findall([Number, Set, Value],
            ( solution(compare(=, apply(Name, Args), term(Element)), Store, Set),
              Element = n(Value),
              slots_number(Store, Slots, Number)
            ),
            Answer).

%!  changed_facts(+Store, +Sign, +Symbol, -Answer:list) is det.
%
%   Answer is as above, for the facts of Symbol that are added or deleted.

changed_facts(Store, Sign, Symbol, [Numbers, Sets]) :-
    findall(Number-Set,
            ( effect(Store, Sign, Symbol, Slots, Set), slots_number(Store, Slots, Number) ),
            Pairs),
    pairs_keys_values(Pairs, Numbers, Sets).

slots_number(Store, Slots, Number) :-
    store_shape(Store, shape(_, Base)),
    foldl(digit(Base), Slots, 0, Number).

% A function's value may be no object.
digit(Base, Slot, Number0, Number) :-
    integer(Slot),
    Number is Number0*Base + Slot.

%!  places(+Store, -Pairs:list(pair)) is det.
%
%   Pairs holds Symbol-Grids, with the objects at each argument and at a function's value.

places(Store, Pairs) :-
    findall(Symbol-Grids,
            ( store_symbol(Store, Symbol),
              ( Symbol = predicate(_, Arity) -> Last is Arity - 1 ; arg(2, Symbol, Last) ),
              findall(Grid, ( between(0, Last, At), position_grid(Store, Symbol-At, Grid) ), Grids)
            ),
            Pairs).
