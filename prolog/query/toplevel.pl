:- module(pyndr_toplevel,
          [ adapt_toplevel/0
          ]).
:- use_module(library(apply), [exclude/3]).
:- use_module(help, [asks_for_help/1]).
:- use_module(session, [session_is_open/0]).
:- use_module(translate, [translate/3]).

:- multifile user:expand_query/4.
:- dynamic user:expand_query/4.

/** <module> Users' names at SWI-Prolog's top level
*/

user:expand_query(Query, Goal, Names, Names) :-
    nonvar(Query),
    once(( session_is_open ; asks_for_help(Query) ; subsumes_term((load_model(_), _), Query) )),
    Query \== end_of_file,
    '$current_typein_module'(Module),
    translate(Query, Module, Goal).

%!  adapt_toplevel is det.
%
%   Answers show whole states, and table(t) rather than `table t`.

adapt_toplevel :-
    current_prolog_flag(answer_write_options, Options0),
    exclude(replaced, Options0, Options),
    set_prolog_flag(answer_write_options, [module(pyndr_writing)|Options]),
    set_prolog_flag(toplevel_print_anon, false).

replaced(max_depth(_)).
replaced(module(_)).
