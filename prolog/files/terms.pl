:- module(pyndr_terms,
          [ read_clauses/3,             % +Text, +Source, -Clauses
            in_clause/2,                % +Clause, :Goal
            clause_term/2,              % +Clause, -Term
            clause_line/2,              % +Clause, -Line
            is_anonymous/1,             % @Term
            refuse/2,                   % +Format, +Args
            name_variable/1,            % +Binding
            named_term/3,               % +Term, -Name, -Args
            spelled/4,                  % :IsWord, +Term, -Name, -Args
            check_arity/2,              % +Name, +Arity
            argument/2                  % +Term, -Argument
          ]).
:- use_module(library(apply), [maplist/2, maplist/3]).
:- use_module(library(lists), [member/2]).
:- use_module(limits, [max_arity/1, term_fault/2, text_fault/3]).

:- meta_predicate in_clause(+, 0), spelled(1, +, -, -).
:- multifile prolog:error_message//1.

/** <module> Reading Prolog text as data

Text is only ever read, never consulted, so nothing in it can run. Any mistake
is thrown as error(pyndr_error(Source, Line, Message), _).
*/

% These words are ordinary names in users' files. The declarations are local to this module.
:- forall(( current_op(_, Type, Name),
            memberchk(Type, [fx, fy]),
            sub_atom(Name, 0, 1, _, First),
            char_type(First, alpha)
          ),
          op(0, Type, pyndr_terms:Name)).
:- op(700, xfx, <=).

prolog:error_message(pyndr_error(Source, Line, Message)) -->
    [ '~w:~w: ~w'-[Source, Line, Message] ].

%!  read_clauses(+Text, +Source, -Clauses:list) is det.
%
%   Source names Text in messages.

read_clauses(Text, Source, Clauses) :-
    (   text_fault(Text, Line, Message)
    ->  throw(error(pyndr_error(Source, Line, Message), _))
    ;   setup_call_cleanup(open_string(Text, In), read_all(In, Source, Clauses), close(In))
    ).

read_all(In, Source, Clauses) :-
    catch(read_term(In, Term,
                    [ module(pyndr_terms), variable_names(Names), term_position(Position),
                      double_quotes(atom), quasi_quotations(Quotations)
                    ]),
          error(syntax_error(Cause), Where),
          syntax_error(In, Source, Cause, Where)),
    (   Term == end_of_file,
        at_end_of_stream(In)
    ->  Clauses = []
    ;   stream_position_data(line_count, Position, Line),
        Clause = clause(Term, Names, Source, Line),
        in_clause(Clause, inert(Term, Quotations)),
        Clauses = [Clause|Rest],
        read_all(In, Source, Rest)
    ).

syntax_error(In, Source, Cause, Where) :-
    (   subsumes_term(stream(_, _, _, _), Where)
    ->  arg(2, Where, Line0)
    ;   line_count(In, Line0)
    ),
    Line is max(Line0, 1),
    (   Cause == end_of_file
    ->  Words = 'the file ends inside a clause; is a full stop missing?'
    ;   functor(Cause, Name, _),
        atomic_list_concat(Parts, '_', Name),
        atomic_list_concat(Parts, ' ', Words)
    ),
    atom_concat('syntax error: ', Words, Message),
    throw(error(pyndr_error(Source, Line, Message), _)).

inert(Term, Quotations) :-
    (   Quotations \== []
    ->  refuse('quasi quotations are not allowed', [])
    ;   var(Term)
    ->  refuse('a variable is not a clause', [])
    ;   ( Term = (:- _) ; Term = (?- _) )
    ->  refuse('directives are not allowed; this file is read as data', [])
    ;   term_fault(Term, Message)
    ->  refuse('~w', [Message])
    ;   true
    ).

%!  check_arity(+Name, +Arity:integer) is det.

check_arity(Name, Arity) :-
    max_arity(Limit),
    (   Arity =< Limit
    ->  true
    ;   refuse('~w has ~D arguments, and the limit is ~d', [term(Name), Arity, Limit])
    ).

%!  clause_term(+Clause, -Term) is det.
%!  clause_line(+Clause, -Line:integer) is det.

clause_term(clause(Term, _, _, _), Term).
clause_line(clause(_, _, _, Line), Line).

%!  in_clause(+Clause, :Goal) is nondet.
%
%   Calls Goal, and blames Clause for whatever Goal refuses.

in_clause(Clause, Goal) :-
    b_setval(pyndr_clause, Clause),
    call(Goal).

%!  is_anonymous(@Term) is semidet.
%
%   Term is written as `_` in the current clause.

is_anonymous(Term) :-
    var(Term),
    b_getval(pyndr_clause, clause(_, Names, _, _)),
    \+ ( member(_=Named, Names), Named == Term ).

%!  refuse(+Format, +Args:list)
%
%   Throws an error about the current clause. An argument term(T) is written
%   with the variable names of that clause.

refuse(Format, Args) :-
    b_getval(pyndr_clause, clause(_, Names, Source, Line)),
    maplist(shown(Names), Args, Shown),
    format(atom(Message), Format, Shown),
    throw(error(pyndr_error(Source, Line, Message), _)).

shown(Names0, Arg, Shown) :-
    (   nonvar(Arg),
        Arg = term(Term0)
    ->  copy_term(Term0-Names0, Term-Names),
        maplist(name_variable, Names),
        term_variables(Term, Anonymous),
        maplist(=('$VAR'('_')), Anonymous),
        format(atom(Shown), '~W',
               [ Term,
                 [ quoted(true), numbervars(true), spacing(next_argument), max_depth(8),
                   module(pyndr_terms)
                 ]
               ])
    ;   Shown = Arg
    ).

%!  name_variable(+Binding) is det.
%
%   Binding is Name=Variable. If Variable is still unbound, it will print as Name.

name_variable(Name=Variable) :-
    ignore(Variable = '$VAR'(Name)).

%!  named_term(+Term, -Name:atom, -Args:list) is det.
%
%   Term is a name with variables or constants as its arguments, such as
%   `on(X, t)`. A name may have hyphens, as `inhand-nil` has.

named_term(Term, Name, Args) :-
    (   spelled(integer, Term, Name, Written),
        once(( sub_atom(Name, _, 1, _, Char), char_type(Char, alnum) ))
    ->  length(Written, Arity),
        check_arity(Name, Arity),
        maplist(argument, Written, Args)
    ;   refuse('expected a name with arguments, such as on(X, Y), but found ~w', [term(Term)])
    ).

%!  spelled(:IsWord, +Term, -Name:atom, -Args:list) is semidet.
%
%   Name is made of words joined by hyphens. A word is an atom, or passes IsWord.

spelled(IsWord, Term, Name, Args) :-
    (   \+ compound(Term)
    ->  once(( atom(Term) ; call(IsWord, Term), Term \== [] )),
        atom_concat(Term, '', Name),
        Args = []
    ;   Term = Left-Right
    ->  spelled(IsWord, Left, Start, []),
        spelled(IsWord, Right, End, Args),
        atomic_list_concat([Start, End], -, Name)
    ;   compound_name_arguments(Term, Name, Args),
        atom(Name)
    ).

%!  argument(+Term, -Argument) is det.
%
%   Argument is a variable or an object's name. Names are atoms, even `7`.

argument(Term, Argument) :-
    (   var(Term)
    ->  Argument = Term
    ;   spelled(integer, Term, Name, [])
    ->  Argument = Name
    ;   refuse('an argument is a variable or a name, but ~w is neither', [term(Term)])
    ).
