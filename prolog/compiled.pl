:- module(pyndr_compiled,
          [ keep_compiled/3             % +Folder, +Stamp, +Roots
          ]).

/** <module> Compiling each source file once

Compiling takes longer than a small job does, so each file's code is kept in a
quick load file (.qlf). Prolog would put that beside the source, which may be
read-only, and a damaged one aborts the process. So it is kept in a folder of
the user's, and is loaded only if it has the checksum that is written beside it.

This file is compiled at every start, so it is short and imports no library.
*/

:- dynamic cache/3.
:- multifile user:prolog_load_file/2.

%!  keep_compiled(+Folder, +Stamp, +Roots:list) is det.
%
%   From now on, the files whose paths start with one of Roots are kept in
%   Folder, and so are the libraries that they load. Stamp has to change
%   whenever any of them does, since one file's code can depend on another's.

keep_compiled(Folder, Stamp, Roots) :-
    (   access_file(Folder, write)
    ->  assertz(cache(Folder, Stamp, Roots))
    ;   true
    ).

user:prolog_load_file(Module:Spec, Options) :-
    cache(Folder, Stamp, Roots),
    \+ memberchk('$qlf'(_), Options),
    absolute_file_name(Spec, Source, [extensions([pl]), access(read), file_errors(fail)]),
    \+ source_file(Source),
    is_kept(Source, Module, Roots),
    variant_sha1(Source, Name),
    atomic_list_concat([Folder, /, Name, '.qlf'], Code),
    sig_atomic(load(Module, Source, Code, Stamp, Options)).

is_kept(Source, Module, Roots) :-
    file_name_extension(Base, pl, Source),
    file_name_extension(Base, qlf, Shipped),
    \+ exists_file(Shipped),
    (   nb_current(pyndr_loading, true)
    ->  true
    ;   ( File = Source ; module_property(Module, file(File)) ),
        '$member'(Root, Roots),
        sub_atom(File, 0, _, _, Root)
    ->  true
    ).

% If this fails, Prolog loads the source as usual.
load(Module, Source, Code, Stamp, Options) :-
    b_setval(pyndr_loading, true),
    file_name_extension(Code, sum, Record),
    (   catch(( checksum(Code, Stamp, Sum), bytes(Record, Sum) ), error(_, _), fail)
    ->  load_files(Module:Code, Options)
    ;   catch(compile(Module:Source, Code, Record, Stamp, Options), error(_, _), fail)
    ),
    b_setval(pyndr_loading, false).

% The option is how qcompile/2 names its output, which Prolog renames into place once it is whole.
% A file that draws a complaint gets no checksum, so that it draws it again.
compile(Module:Source, Code, Record, Stamp, Options) :-
    complaints(Before),
    load_files(Module:Source, ['$qlf'(Code)|Options]),
    (   complaints(Before)
    ->  checksum(Code, Stamp, Sum),
        setup_call_cleanup(open(Record, write, Out), write(Out, Sum), close(Out))
    ;   true
    ).

complaints(Errors-Warnings) :-
    statistics(errors, Errors),
    statistics(warnings, Warnings).

checksum(Code, Stamp, Sum) :-
    bytes(Code, Bytes),
    variant_sha1(Stamp-Bytes, Hash),
    atom_string(Hash, Sum).

bytes(File, Bytes) :-
    setup_call_cleanup(open(File, read, In, [type(binary)]), read_string(In, _, Bytes), close(In)).
