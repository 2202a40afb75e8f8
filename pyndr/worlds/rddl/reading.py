"""From RDDL files to pyRDDLGym's model of them.

Its own reader joins the files and drops their blank lines, so its errors name neither the file nor
the line. Here its parser gets each file as it is.
"""

from functools import cache
from math import inf
from pathlib import Path
from typing import Any, NamedTuple

from ply.yacc import NullLogger
from pyRDDLGym.core.compiler.model import RDDLLiftedModel
from pyRDDLGym.core.parser.parser import RDDLlex, RDDLParser
from pyRDDLGym.core.parser.rddl import RDDL

from pyndr.errors import PyndrError
from pyndr.formats.text import PathLike, read_text, source_name
from pyndr.worlds.rddl.library import explained, quietly

Blocks = dict[str, Any]


class Task(NamedTuple):
    """pyRDDLGym's lifted model, and the names of its two files, which may be the same."""

    model: Any
    domain: str
    instance: str


class _Lexer(RDDLlex):  # type: ignore[misc]
    def t_error(self, token: Any) -> None:
        """To skip the character, as pyRDDLGym does, would read `!wet` as `wet`."""
        raise PyndrError(f"RDDL has no character {token.value[0]!r}", None, token.lineno)


class _Parser(RDDLParser):  # type: ignore[misc]
    """Gives whichever blocks a file has."""

    def p_rddl(self, production: Any) -> None:
        "rddl : rddl_block"
        production[0] = production[1]

    def p_error(self, token: Any) -> None:
        if token is None:
            raise PyndrError("the file ends too soon; is a } missing?")
        raise PyndrError(f"syntax error at or just before {str(token.value)!r}", None, token.lineno)


def read_task(path: PathLike, domain: PathLike | None = None) -> Task:
    """The domain is `domain`, or else the one in the file, or else `domain.rddl` beside it."""
    own = _blocks(path)
    other = own if domain is None else _blocks(domain)
    if domain is not None and "domain" in own and "instance" not in own and "instance" in other:
        own, other, path, domain = other, own, domain, path
    source = source_name(path)
    if "instance" not in own:
        found = "is only a domain" if "domain" in own else "has none"
        raise PyndrError(f"a world needs an RDDL instance, and this file {found}", source)
    if domain is None and "domain" not in own:
        beside = (place.with_name("domain.rddl") for place in (Path(path), Path(path).resolve()))
        if (domain := next(filter(Path.exists, beside), None)) is None:
            cause = "its domain is neither in it nor in domain.rddl beside it; give --domain"
            raise PyndrError(cause, source)
        other = _blocks(domain)
    domain_source = source_name(domain or path)
    if "domain" not in other:
        raise PyndrError("there is no domain { ... } in it", domain_source)
    blocks = other | own | {"domain": other["domain"]}
    _complete_instance(blocks, source)
    _check_playable(blocks["domain"], domain_source)
    with quietly(), explained(domain_source, source):
        return Task(RDDLLiftedModel(RDDL(blocks)), domain_source, source)


@cache
def _parser() -> _Parser:
    parser = _Parser()
    # By default PLY writes its tables and a log to files.
    parser.build(start="rddl", debug=False, write_tables=False, errorlog=NullLogger())
    return parser


def _lexer() -> _Lexer:
    """A used one would go on counting lines."""
    lexer = _Lexer()
    lexer.build(errorlog=NullLogger())
    return lexer


def _blocks(path: PathLike) -> Blocks:
    text, source = read_text(path), source_name(path)
    with quietly(), explained(source, source):
        try:
            _check_one_instance(text)
            parser = _parser()
            parser.lexer = _lexer()
            return dict(parser.parse(text))
        except PyndrError as error:
            line = error.line or text.rstrip().count("\n") + 1
            raise PyndrError(error.cause, source, line) from None
        except KeyError as error:
            raise PyndrError(f"it lacks the section {error.args[0]}", source) from None


def _check_one_instance(text: str) -> None:
    """The parser would keep the last, and say nothing."""
    lexer = _lexer()
    lexer.input(text)
    if later := [token.lineno for token in lexer() if token.type == "INSTANCE"][1:]:
        raise PyndrError("this is a second instance; give each a file of its own", None, later[0])


def _complete_instance(blocks: Blocks, source: str) -> None:
    sections: Blocks = blocks["instance"].__dict__
    if "non_fluents" not in blocks:
        raise PyndrError("pyRDDLGym needs a non-fluents block, and there is none", source)
    found = blocks["non_fluents"].name
    if (wanted := sections.get("non_fluents", found)) != found:
        raise PyndrError(f"it asks for the non-fluents {wanted}, but is given {found}", source)
    if sections.get("horizon") == "pos-inf":
        sections["horizon"] = inf
    elif not isinstance(horizon := sections.get("horizon"), int) or horizon < 1:
        raise PyndrError("it needs a horizon that is a number above 0, or pos-inf", source)
    sections.setdefault("discount", 1.0)  # which pyRDDLGym requires, and nothing here uses


def _check_playable(domain: Any, source: str) -> None:
    for fluent in domain.pvariables:
        if fluent.fluent_type == "observ-fluent":
            cause = "is an observ-fluent, and partially observed worlds cannot be played"
        elif not fluent.is_action_fluent():
            continue
        elif fluent.range != "bool":
            cause = f"is an action with values of type {fluent.range}; only bool ones can be played"
        elif fluent.default is True:
            cause = (
                "is an action that defaults to true; only ones that default to false can be played"
            )
        else:
            continue
        raise PyndrError(f"{fluent.name} {cause}", source)
