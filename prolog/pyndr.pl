:- module(pyndr,
          [ load_model/1,               % +File
            load_examples/1             % +Files
          ]).
:- reexport([query/truth, query/examples, query/why, query/plans]).
:- reexport(query/actions, except([candidate/4, written_reference/2])).
:- reexport(query/rewards, [reward/2]).
:- reexport(query/sequences, [probability/3]).
:- reexport(query/translate, [in_state/2]).
:- use_module(files/example_file, [read_example_files/2]).
:- use_module(files/model_file, [read_model/3]).
:- use_module(files/text_file, [file_text/2]).
:- use_module(query/database, [redefine_concepts/0]).
:- use_module(query/session).
:- use_module(query/toplevel, [adapt_toplevel/0]).

/** <module> Querying noisy deictic rules

This library needs no Python. docs/queries.md describes its vocabulary, which is
what is exported and reexported above.

```
?- load_model('examples/blocks/model.pl').
?- use_state([on(b, a), on(a, t)]).
?- topstack(Y, a).
Y = b.
```

Models and examples are read as data. At the top level, and inside in_state/2,
their predicates and functions stand among Prolog's goals. In a program's own
clauses they go inside holds/1.
*/

%!  load_model(+File) is det.
%
%   Replaces the model. The examples and the state stay.

load_model(File) :-
    plainly(( file_text(File, Text), read_model(Text, File, Model) )),
    current_examples(Examples),
    current_state(State),
    keep_session(Model, Examples, State),
    redefine_concepts,
    adapt_toplevel.

%!  load_examples(+Files) is det.
%
%   Replaces the examples by the `transition` terms of a file or a list of files.
%   The state becomes that of the first.

load_examples(Files) :-
    (   is_list(Files)
    ->  Listed = Files
    ;   Listed = [Files]
    ),
    plainly(read_example_files(Listed, Examples)),
    loaded_model(Model),
    keep_session(Model, Examples, none),
    redefine_concepts,
    adapt_toplevel.

% A mistake in a file is the user's, so the top level should add no backtrace to it.
plainly(Goal) :-
    Mistake = pyndr_error(_, _, _),
    catch(once(Goal), error(Mistake, _), throw(error(Mistake, pyndr))).

% consult/1 of a model reads it as data, and compiles nothing after its first term.
:- multifile user:term_expansion/2.
:- dynamic user:term_expansion/2.

user:term_expansion(pyndr_model(Version), [(:- pyndr:load_model(File)), end_of_file]) :-
    integer(Version),
    prolog_load_context(file, File).

% `swipl model.pl` may have consulted a model before this library was there.
adopt_consulted_model :-
    (   source_file(user:pyndr_model(_), File)
    ->  ( source_file(user:rule(_, _, _, _, _), File) -> forget(File) ; true ),
        load_model(File)
    ;   true
    ).

% Its rule/5 would hide ours, and its concepts would look up facts that are not there.
forget(File) :-
    forall(( source_file(user:Head, File), functor(Head, Name, Arity) ), abolish(user:Name/Arity)).

:- adopt_consulted_model.
