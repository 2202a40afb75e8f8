"""The trace in brief: a line for each step or, with invention, a few for each round."""

from collections.abc import Iterator

from pyndr.formats.display import counted
from pyndr.formats.gloss import gloss
from pyndr.learning.events import Event, Proposal, Step, Verdict
from pyndr.learning.meanings import MEANINGS
from pyndr.logic.concept import Concept, with_dependencies


class Digest:
    """It explains an operator or a concept the first time that it comes up."""

    def __init__(self) -> None:
        self._concepts: dict[str, Concept] = {}
        self._explained: set[str] = set()
        self._invents = False

    def lines(self, event: Event) -> Iterator[str]:
        match event:
            case Proposal():
                self._invents = True
                self._concepts |= {c.name: c for c in (*event.proposed, *event.offered)}
                yield f"{_headline(event)}, {len(event.offered):,} tried in rules"
            case Verdict():
                yield str(event)
                needed = with_dependencies((c.name for c in event.kept), self._concepts)
                yield from (f"  {gloss(c)}" for c in needed if self._is_new(c.name))
            case Step() if not self._invents and not event.round:
                size = f", {counted(len(event.rules), 'rule')}" if event.number else ""
                yield _headline(event) + size
                if event.operator in MEANINGS and self._is_new(event.operator):
                    yield f"  {event.operator} {MEANINGS[event.operator]}"
            case Step():
                pass
            case _:
                yield str(event)

    def _is_new(self, name: str) -> bool:
        is_new = name not in self._explained
        self._explained.add(name)
        return is_new


def _headline(event: Event) -> str:
    return str(event).partition("\n")[0]
