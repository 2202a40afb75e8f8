:- module(pyndr_names,
          [ named/3,                    % +Term, -Name, -Args
            name_atom/2,                % +Term, -Name
            arguments/2,                % +Written, -Args
            written_number/2,           % +Number, -Normal
            rule_bindings/2,            % +Rule, -Bindings
            variable_name/2,            % +Index, -Name
            name_variable/3,            % -Variable, +Index, -Next
            term_text/2,                % +Term, -Text
            write_options/1,            % -Options
            query_error/2               % +Format, +Args
          ]).
:- use_module(library(apply), [foldl/5, maplist/3]).
:- use_module(library(option), [option/3]).
:- use_module('../files/terms', [spelled/4]).
:- use_module('../numbers', [normal_number/2]).

:- multifile prolog:error_message//1.

/** <module> Users' names in queries, answers and messages

Inside, every name is an atom. A query may also spell one as a number, `7`, or
with bare hyphens, `not-flattire`.
*/

% No word is an operator in an answer, where table(t) would print as `table t`.
:- forall(( current_op(_, Type, Name),
            sub_atom(Name, 0, 1, _, First),
            char_type(First, alpha)
          ),
          op(0, Type, pyndr_writing:Name)).

prolog:error_message(pyndr_query(Message)) -->
    [ '~w'-[Message] ].

%!  named(+Term, -Name:atom, -Args:list) is semidet.
%
%   ```
%   ?- named(vehicle-at(X), Name, Args).
%   Name = 'vehicle-at', Args = [X].
%   ```

named(Term, Name, Args) :-
    spelled(atomic, Term, Name, Args).

%!  name_atom(+Term, -Name:atom) is semidet.

name_atom(Term, Name) :-
    named(Term, Name, []).

%!  arguments(+Written:list, -Args:list) is semidet.
%
%   Each of Written is a variable, which is kept, or a name.

arguments(Written, Args) :-
    maplist(argument, Written, Args).

argument(Term, Arg) :-
    (   var(Term)
    ->  Arg = Term
    ;   name_atom(Term, Arg)
    ).

%!  written_number(+Number, -Normal) is det.
%
%   Normal is the one spelling that Number has as a value, so `2.0` is `2`.

written_number(Number, Normal) :-
    (   ( integer(Number) ; abs(Number) < inf )
    ->  normal_number(Number, Normal)
    ;   query_error('~w is not a finite number', [Number])
    ).

%!  rule_bindings(+Rule, -Bindings:list(pair)) is det.
%
%   Names the variables of Rule as `pyndr show` does, but for one that stands for the action.

rule_bindings(rule(Action, References, _, _, _, _, _), Bindings) :-
    maplist(arg(1), References, Referents),
    ( var(Action) -> Args = [] ; Action = action(_, Args) ),
    term_variables(Args-Referents, Variables),
    foldl(binding, Variables, Bindings, 0, _).

binding(Variable, Name-Variable, Index, Next) :-
    Next is Index + 1,
    variable_name(Index, Name).

%!  name_variable(-Variable, +Index:integer, -Next:integer) is det.
%
%   Variable is from now on printed with the name that has Index.

name_variable('$VAR'(Name), Index, Next) :-
    variable_name(Index, Name),
    Next is Index + 1.

%!  variable_name(+Index:integer, -Name:atom) is det.

variable_name(Index, Name) :-
    Letters = 'XYZWVUTSRQ',
    atom_length(Letters, Count),
    divmod(Index, Count, Lap, Place),
    sub_atom(Letters, Place, 1, _, Letter),
    (   Lap =:= 0
    ->  Name = Letter
    ;   atom_concat(Letter, Lap, Name)
    ).

%!  write_options(-Options:list) is det.

write_options([ quoted(true), numbervars(true), spacing(next_argument), module(pyndr_writing),
                portray_goal(pyndr_names:spaced)
              ]).

% As a model file has them: `\+ wet` and `size(a) =< 2`.
spaced(Term, Options) :-
    compound(Term),
    acyclic_term(Term),
    option(priority(Room), Options, 1200),
    write_options(Inner),
    (   Term = (\+ Goal)
    ->  Room >= 900,
        format('\\+ ~W', [Goal, [priority(900)|Inner]])
    ;   compound_name_arguments(Term, Op, [Left, Right]),
        memberchk(Op, [=, \=, <, =<, >, >=]),
        Room >= 700,
        format('~W ~w ~W', [Left, [priority(699)|Inner], Op, Right, [priority(699)|Inner]])
    ).

%!  term_text(+Term, -Text:string) is det.
%
%   Variables are written as letters, or as `_` if they occur once.

term_text(Term, Text) :-
    copy_term(Term, Copy, _),
    (   acyclic_term(Copy)
    ->  numbervars(Copy, 0, _, [singletons(true)])
    ;   true
    ),
    write_options(Options),
    format(string(Text), '~W', [Copy, [cycles(true)|Options]]).

%!  query_error(+Format, +Args:list)
%
%   Throws error(pyndr_query(Message), pyndr), a context to which the top level
%   adds no backtrace. An argument term(T) is written as Prolog.

query_error(Format, Args) :-
    maplist(shown, Args, Texts),
    format(atom(Message), Format, Texts),
    throw(error(pyndr_query(Message), pyndr)).

% In characters: a message should stay about one line long.
longest_shown(100).

shown(Arg, Shown) :-
    (   nonvar(Arg),
        Arg = term(Term)
    ->  term_text(Term, Text),
        longest_shown(Length),
        (   sub_string(Text, 0, Length, _, Start)
        ->  string_concat(Start, "...", Shown)
        ;   Shown = Text
        )
    ;   Shown = Arg
    ).
