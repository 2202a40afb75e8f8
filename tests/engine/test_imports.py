"""A host program may turn autoloading off, so each Prolog file imports what it calls."""

import subprocess

from support import ROOT, plain_swipl

# Nothing is imported into `user`, where every module would find it.
CHECK = """
:- module(imports, []).
:- use_module(library(prolog_codewalk), [prolog_walk_code/1]).
:- use_module(library(lists), [member/2]).

main :-
    current_prolog_flag(argv, Words),
    set_prolog_flag(autoload, false),
    forall(( member(File, Words), file_name_extension(_, pl, File) ), use_module(File, [])),
    Options = [module_class([user]), source(false), undefined(trace), on_trace(imports:report)],
    prolog_walk_code(Options).

report(janus:_, _, _) :- !.  % Python provides it
report(_:Goal, Module:_, _) :-
    functor(Goal, Name, Arity),
    module_property(Module, file(File)),
    format("~w: ~w~n", [File, Name/Arity]).
"""


def undefined(write, folder):
    command = [plain_swipl(), "-q", "-f", "none", "-g", "imports:main", "-t", "halt"]
    command += [write(CHECK, "imports.pl"), "--", *sorted(folder.rglob("*.pl"))]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    return sorted({line.removeprefix(f"{folder}/") for line in done.stdout.splitlines()})


def test_no_predicate_is_left_to_the_autoloader(write):
    assert undefined(write, ROOT / "prolog") == []


def test_the_check_finds_a_missing_import(write, tmp_path):
    (folder := tmp_path / "library").mkdir()
    write(":- module(lax, []).\np(X) :- forall(append(X, _, _), true).\n", "library/lax.pl")
    assert undefined(write, folder) == ["lax.pl: append/3"]
