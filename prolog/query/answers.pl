:- module(pyndr_answers,
          [ read_query/3,               % +Text, -Query, -Names
            without_prompt/2,           % +Term, -Query
            answer/4,                   % +Query, +Module, +Names, -Bindings
            print_answers/3,            % +Query, +Module, +Names
            error_text/2                % +Error, -Text
          ]).
:- use_module(library(aggregate), [aggregate_all/3]).
:- use_module(library(apply), [exclude/3, foldl/4, maplist/2, maplist/3]).
:- use_module(library(terms), [term_size/2]).
:- use_module('../files/terms', [name_variable/1]).
:- use_module(names).
:- use_module(translate, [solve/2]).

/** <module> All the answers to a query at once, for callers other than the top level
*/

% Past these a query probably has no end, and its answers would fill the memory.
most_answers(100_000).
most_cells(5_000_000).

%!  read_query(+Text, -Query, -Names:list) is det.
%
%   The prompt and the full stop may be left out. Words such as `table` are not operators.

read_query(Text, Query, Names) :-
    (   split_string(Text, "", " \t\r\n.", [""])
    ->  query_error('the query is empty', [])
    ;   atom_concat(Text, '\n.', Closed)
    ),
    setup_call_cleanup(open_string(Closed, In), read_one(In, Term, Names), close(In)),
    without_prompt(Term, Query).

%!  without_prompt(+Term, -Query) is det.

without_prompt(Term, Query) :-
    (   nonvar(Term),
        Term = (?- Query)
    ->  true
    ;   Query = Term
    ).

read_one(In, Term, Names) :-
    catch(read_term(In, Term, [module(pyndr_terms), variable_names(Names)]),
          error(syntax_error(Cause), stream(_, _, _, Offset)),
          ( error_text(error(syntax_error(Cause), _), Text),
            Place is Offset + 1,
            query_error('~w, near character ~d of the query', [Text, Place])
          )),
    read_string(In, _, Rest),
    split_string(Rest, "", " \t\r\n.", [Extra]),
    (   ( Extra == "" ; sub_string(Extra, 0, _, _, "%") )
    ->  true
    ;   query_error('the query goes on after its full stop; join goals with commas', [])
    ).

%!  answer(+Query, +Module, +Names:list, -Bindings:list) is nondet.
%
%   Bindings are those of Names that do not begin with an underscore. Throws an
%   error when the answers seem to have no end.

answer(Query, Module, Names, Bindings) :-
    exclude(hidden, Names, Bindings),
    Used = used(0, 0),
    solve(Query, Module),
    term_size(Bindings, Size),
    spend(1, Used, 1, Answers),
    spend(2, Used, Size, Cells),
    most_answers(MostAnswers),
    most_cells(MostCells),
    (   Answers > MostAnswers
    ->  query_error('the query has more than ~D answers; ask for some with limit(N, Goal)',
                    [MostAnswers])
    ;   Cells > MostCells
    ->  query_error('the answers take more than ~D cells of memory; ask for some with \c
                     limit(N, Goal)', [MostCells])
    ;   true
    ).

hidden(Name=_) :-
    sub_atom(Name, 0, _, _, '_').

spend(Place, Used, Amount, Total) :-
    arg(Place, Used, Before),
    Total is Before + Amount,
    nb_setarg(Place, Used, Total).

%!  print_answers(+Query, +Module, +Names:list) is det.
%
%   A line for each answer, such as `X = a, Y = b` or `true`, or else `false`.

print_answers(Query, Module, Names) :-
    aggregate_all(count,
                  ( answer(Query, Module, Names, Bindings), print_answer(Bindings) ),
                  Count),
    (   Count =:= 0
    ->  format('~Nfalse~n')
    ;   true
    ).

print_answer(Bindings) :-
    copy_term(Bindings, Copy, _),
    maplist(name_variable, Copy),
    exclude(unbound, Copy, Bound),
    name_others(Bound),
    maplist(binding_text, Bound, Texts),
    (   Texts == []
    ->  Line = true
    ;   atomic_list_concat(Texts, ', ', Line)
    ),
    format('~N~w~n', [Line]).

unbound(Name=Value) :-
    Value == '$VAR'(Name).

% As the top level does: `_` for a variable that occurs once, and _A, _B for the others.
name_others(Term) :-
    (   acyclic_term(Term)
    ->  term_singletons(Term, Singletons),
        maplist(=('$VAR'('_')), Singletons)
    ;   true
    ),
    term_variables(Term, Shared),
    foldl(name_shared, Shared, 0, _).

name_shared('$VAR'(Name), Index, Next) :-
    format(atom(Name), '_~W', ['$VAR'(Index), [numbervars(true)]]),
    Next is Index + 1.

binding_text(Name=Value, Text) :-
    write_options(Options),
    format(string(Text), '~w = ~W', [Name, Value, [priority(699), cycles(true)|Options]]).

%!  error_text(+Error, -Text:atom) is det.
%
%   One line about whatever a query threw.

error_text(Error, Text) :-
    (   Error = error(resource_error(_), _)
    ->  Text = 'the query ran out of memory; it may recurse without end'
    ;   Error = error(existence_error(procedure, Indicator), _)
    ->  strip_module(Indicator, _, Plain),
        format(atom(Text), 'unknown predicate ~q', [Plain])
    ;   Error = error(Formal, _)
    ->  phrase(prolog:translate_message(error(Formal, _)), Lines),
        with_output_to(string(Message), print_message_lines(current_output, '', Lines)),
        normalize_space(atom(Text), Message)
    ;   term_text(Error, Ball),
        atom_concat('the query threw ', Ball, Text)
    ).
