:- module(pyndr_shell,
          [ start_shell/0
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [last/2, member/2]).
:- use_module('../files/model_file', [read_model/3]).
:- use_module('../pyndr', []).
:- use_module('../state', [new_state/3, state_object/2]).
:- use_module(answers, [error_text/2, print_answers/3, without_prompt/2]).
:- use_module(banner, [print_banner/0]).
:- use_module(session).
:- use_module(slips, [check_state/1]).
:- use_module(toplevel, [adapt_toplevel/0]).

:- multifile prolog:message//1.

/** <module> What `pyndr shell` starts

pyndr/api/shell.py has read and checked the user's files, in whatever format. It
hands them over in one file of terms: the text of the model, the state or
`none`, and the examples. A state there is Facts-Objects.
*/

prolog:message(unhandled_exception(error(pyndr_query(Message), _))) -->
    [ '~w'-[Message] ].

%!  start_shell is det.
%
%   Prepares the top level or, when there is no terminal, answers standard input and halts.

start_shell :-
    current_prolog_flag(argv, Arguments),
    last(Arguments, File),
    maplist(prefer_utf8, [user_input, user_output, user_error]),
    setup_call_cleanup(open(File, read, In, [encoding(utf8)]),
                       ( delete_file(File), take_over(In) ),
                       close(In)),
    module_property(pyndr, file(Library)),
    use_module(user:Library),
    op(700, xfx, user:(<=)),
    adapt_toplevel,
    release_operators,
    (   stream_property(user_input, tty(true))
    ->  set_prolog_flag(debug_on_error, false),  % or 9.2 starts the tracer at the second error
        print_banner
    ;   prompt(_, ''),
        set_stream(user_output, record_position(true)),  % else it shares the column of the input
        answer_input(0, Status),
        halt(Status)
    ).

take_over(In) :-
    read_term(In, session(Text, Given), [module(pyndr_terms)]),
    read_model(Text, model, Model),
    state(Given, State),
    findall(Example, handed_example(In, Example), Examples),
    keep_session(Model, Examples, State),
    ( State == none -> true ; check_state(State) ).

handed_example(In, example(State, Action, Next)) :-
    repeat,
    read_term(In, Term, [module(pyndr_terms)]),
    (   Term = example(Before, Action, After)
    ->  maplist(state, [Before, After], [State, Next])
    ;   !,
        fail
    ).

state(none, none).
state(Facts-Objects, State) :-
    new_state(Facts, Objects, State).

% Prolog reads table-top(X) as table(-top(X)), so a prefix operator is dropped if a name begins
% with it.
release_operators :-
    findall(Word, ( session_name(Name), first_word(Name, Word) ), Listed),
    sort(Listed, Words),
    forall(( member(Word, Words), current_op(_, Type, user:Word), memberchk(Type, [fx, fy]) ),
           op(0, Type, user:Word)).

session_name(Name) :-
    current_symbol(Symbol),
    arg(1, Symbol, Name).
session_name(Name) :-
    ( current_state(State) ; current_example(_, example(State, _, _)) ),
    state_object(State, Name).

first_word(Name, Word) :-
    (   sub_atom(Name, Length, _, _, -)
    ->  sub_atom(Name, 0, Length, _, Word)
    ;   current_symbol(predicate(Name, 0)),
        Word = Name
    ).

% Python takes the C locale to mean UTF-8, and Prolog would take it to mean ASCII.
prefer_utf8(Stream) :-
    setlocale(ctype, Locale, Locale),
    (   memberchk(Locale, ['C', 'POSIX'])
    ->  set_stream(Stream, encoding(utf8))
    ;   true
    ).

% The top level would take the start of the next query for its key press after an answer.
answer_input(Status0, Status) :-
    catch(answer_next(Done), Error, true),
    (   nonvar(Error)
    ->  (   Error = unwind(_)
        ->  throw(Error)
        ;   error_text(Error, Text),
            format(user_error, 'error: ~w~n', [Text]),
            answer_input(1, Status)
        )
    ;   Done == true
    ->  Status = Status0
    ;   answer_input(Status0, Status)
    ).

answer_next(Done) :-
    read_term(user_input, Term, [module(pyndr_terms), variable_names(Names)]),
    (   Term == end_of_file
    ->  Done = true
    ;   without_prompt(Term, Query),
        print_answers(Query, user, Names),
        flush_output
    ).
