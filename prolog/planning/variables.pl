:- module(pyndr_variables,
          [ renamed_apart/2,            % +Term, -Renamed
            outer_variables/2           % +Term, -Variables
          ]).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/3]).
:- use_module('../files/goals', [has_variable/2]).

/** <module> The variables of a rule, and those of its quantifiers

The variable of some/2, every/3, one_of/3 or how_many/2 is _local_: it means nothing
outside. A planner solves conditions in its own order, and must never bind one.
*/

%!  renamed_apart(+Term, -Renamed) is det.
%
%   Renamed is Term with a new variable for each quantifier.

renamed_apart(Term, Renamed) :-
    (   compound(Term)
    ->  ( quantifier(Term, X) -> term_variables(X, Xs), copy_term(Xs, Term, _, Fresh) ; Fresh = Term ),
        compound_name_arguments(Fresh, Functor, Parts),
        maplist(renamed_apart, Parts, NewParts),
        compound_name_arguments(Renamed, Functor, NewParts)
    ;   Renamed = Term
    ).

%!  outer_variables(+Term, -Variables:list) is det.
%
%   Variables are those of Term, which is renamed apart, that are not local.

outer_variables(Term, Variables) :-
    locals(Term, [], Locals),
    term_variables(Term, All),
    ( Locals == [] -> Variables = All ; exclude(has_variable(Locals), All, Variables) ).

locals(Term, Locals0, Locals) :-
    (   compound(Term),
        Term \= atom(_, _)
    ->  ( quantifier(Term, X) -> Locals1 = [X|Locals0] ; Locals1 = Locals0 ),
        compound_name_arguments(Term, _, Parts),
        foldl(locals, Parts, Locals1, Locals)
    ;   Locals = Locals0
    ).

quantifier(some(X, _), X).
quantifier(every(X, _, _), X).
quantifier(one_of(X, _, _), X).
quantifier(how_many(Xs, _), Xs).
