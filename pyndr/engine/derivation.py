"""Concepts whose facts states also list. prolog/unpredicted.pl derives them."""

from collections.abc import Collection, Iterable, Iterator

from pyndr.engine import wire
from pyndr.engine.janus import ask
from pyndr.engine.prediction import prolog_model
from pyndr.errors import PyndrError
from pyndr.logic.facts import Fact
from pyndr.logic.model import ActionModel
from pyndr.logic.state import Example, State, check_known
from pyndr.logic.unpredicted import without


def with_derived(model: ActionModel, state: State) -> State:
    """The state with the derived facts that its other facts give."""
    if not model.derived:
        return state
    found = ask("predict", "derive", prolog_model(model), wire.encode_state(state))
    return without(state, model.derived).changed(map(wire.decode_fact, found))


def check_derived(model: ActionModel, examples: Iterable[Example], names: Collection[str]) -> None:
    """Every state has to list exactly the facts that the definitions of `names` give."""
    seen = set()
    for number, example in enumerate(examples if names else (), 1):
        for which, state in (("state", example.state), ("next state", example.next_state)):
            if state is not None and (state.facts, state.objects) not in seen:
                seen.add((state.facts, state.objects))
                if cause := _disagreement(model, state, names):
                    where = "the" if example.place else f"example {number}: the"
                    raise PyndrError(f"{where} {which} {cause}", *example.place or ())


def checked_questions(model: ActionModel, examples: Iterable[Example]) -> Iterator[Example]:
    """A state that is asked about may leave out a derived name, but may not misstate it."""
    for example in examples:
        if model.derived and isinstance(example, Example):
            check_known(example)
            names = {fact.name for fact in example.state.facts}.intersection(model.derived)
            if names and (cause := _disagreement(model, example.state, names)):
                raise PyndrError(f"the state {cause}", *example.place or ())
        yield example


def _disagreement(model: ActionModel, state: State, names: Collection[str]) -> str:
    derived = with_derived(model, state).facts
    wrong = (fact for fact in derived ^ state.facts if fact.name in names)
    # A function with a wrong value is both listed and lacking, and the first says more.
    fact: Fact | None = min(wrong, key=lambda fact: (fact in derived, str(fact)), default=None)
    if fact is None:
        return ""
    if fact in derived:
        return f"lacks {fact}, but the concept {fact.name} makes it true"
    value = next((other for other in derived if other[:2] == fact[:2]), None)
    verdict = f"gives {value}" if value else "makes it false"
    return f"lists {fact}, but the concept {fact.name} {verdict}"
