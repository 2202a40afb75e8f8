"""An action model (section 4.5): concepts and rules."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from itertools import islice
from typing import Any

from pyndr.engine import wire
from pyndr.engine.janus import ask
from pyndr.errors import PyndrError, PyndrWarning
from pyndr.evaluation import Evaluation, evaluate
from pyndr.formats.concept_file import refuse_undefined
from pyndr.formats.display import model_display
from pyndr.formats.model_file import model_text, read_declarations
from pyndr.formats.text import PathLike, read_text, source_name, write_text
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Action, Symbol
from pyndr.logic.rule import Rule
from pyndr.logic.spelling import did_you_mean, respelled
from pyndr.logic.state import Example, State, StateLike, complete_examples, listed_examples
from pyndr.pddl.domain import Domain
from pyndr.prediction import Prediction, Successor
from pyndr.settings import Settings
from pyndr.worlds import World, as_world

_BATCH = 200


@dataclass(frozen=True, repr=False)
class Model:
    """Made by `learn` or `load_model`. It prints as the paper prints rules.

    `domain` has the declarations of the PDDL domain that it was learned with, if any.
    """

    settings: Settings
    vocabulary: tuple[Symbol, ...]
    concepts: tuple[Concept, ...]
    rules: tuple[Rule, ...]
    defaults: tuple[Rule, ...]
    domain: Domain | None = field(default=None, hash=False)

    def predict(
        self, state: StateLike, action: Action | str, next_state: StateLike | None = None
    ) -> Prediction:
        """What `action` does in `state`, and how likely `next_state` is if it is given."""
        return next(self.predict_all([Example(state, action, next_state)]))

    def predict_all(self, examples: Iterable[Example]) -> Iterator[Prediction]:
        """`predict` for each example."""
        rest = iter(examples)
        while batch := listed_examples(islice(rest, _BATCH)):
            batch = self._in_own_spelling(batch)
            self._warn_of_unknown_names(batch)
            answers = ask("predict", "predict", self._held, [_case(example) for example in batch])
            yield from map(_prediction, (example.state for example in batch), answers)

    def evaluate(self, examples: Iterable[Example], world: World | str | None = None) -> Evaluation:
        """The score on `examples` and, with `world`, the variational distance from its law."""
        listed = self._in_own_spelling(complete_examples(examples))
        truth = None if world is None else as_world(world)
        penalty = sum(rule.penalty for rule in self.rules)
        return evaluate(listed, list(self.predict_all(listed)), penalty, self.settings, truth)

    def query(
        self, goal: str, state: StateLike | None = None, examples: Iterable[Example] = ()
    ) -> list[dict[str, Any]]:
        """The answers to a Prolog goal about the model, `state` and `examples`."""
        from pyndr.querying import query

        return query(self, goal, state, examples)

    def rename(self, names: Mapping[str, str]) -> "Model":
        """This model with concepts renamed, from each key of `names` to its value."""
        from pyndr.invention.renaming import rename

        return rename(self, names)

    def save(self, path: PathLike) -> None:
        write_text(path, [model_text(self)])

    def __str__(self) -> str:
        return model_display(self)

    def __repr__(self) -> str:
        return f"<pyndr.Model: {len(self.rules)} rules, {len(self.concepts)} concepts>"

    def __getstate__(self) -> dict[str, Any]:
        """Prolog's copy stays behind; the new process makes its own."""
        return {part.name: getattr(self, part.name) for part in fields(self)}

    @cached_property
    def _held(self) -> object:
        """The model as a Prolog term, which Janus releases along with this object."""
        parts = [
            [["setting", "p_min", float(self.settings.p_min)]],
            [wire.symbol_wire(symbol) for symbol in self.vocabulary],
            [wire.concept_wire(concept) for concept in self.concepts],
            [wire.rule_wire(rule) for rule in self.rules],
            [wire.rule_wire(rule) for rule in self.defaults],
        ]
        return ask("predict", "hold_model", parts)

    @cached_property
    def _familiar(self) -> set[Symbol]:
        """The symbols and actions that the model knows, or has already warned of."""
        rules = (*self.rules, *self.defaults)
        actions = {Symbol(r.action, len(r.antecedent.args), "action") for r in rules}
        # Worlds read from PDDL show types as facts, which rules learned with a domain do without.
        types = map(self.domain.type_predicate, self.domain.types) if self.domain else ()
        tested = {
            Symbol(literal.name, len(literal.args), "function" if literal.op else "predicate")
            for rule in self.rules
            for literal in rule.antecedent.literals
        }
        return {*self.vocabulary, *actions, *tested, *(Symbol(name, 1) for name in types)}

    def _in_own_spelling(self, examples: list[Example]) -> list[Example]:
        """PDDL ignores case, so trajectories and models of a domain do too."""
        if not self.domain and not any(example.from_trajectory for example in examples):
            return examples
        constants = [name for rule in self.rules for name in rule.antecedent.constants]
        return respelled(
            examples,
            [symbol.name for symbol in self.vocabulary],
            [rule.action for rule in (*self.rules, *self.defaults)],
            [*constants, *(self.domain.constants if self.domain else ())],
        )

    def _warn_of_unknown_names(self, examples: list[Example]) -> None:
        used = {Symbol(e.action.name, len(e.action.args), "action") for e in examples}
        if self.vocabulary:  # a model written by hand need not list it
            used |= {fact.symbol for fact in set().union(*[e.state.facts for e in examples])}
        for symbol in sorted(used - self._familiar):
            name, arity, kind = symbol
            actions = [rule.action for rule in (*self.rules, *self.defaults)]
            known = actions if kind == "action" else [other.name for other in self.vocabulary]
            hint = did_you_mean(name, known)
            self._familiar.add(symbol)
            effect = "it is predicted to change nothing" if kind == "action" else "it is ignored"
            cause = f"the model never saw the {kind} {name}/{arity}, so {effect}{hint}"
            warnings.warn(PyndrWarning(cause), stacklevel=4)


def _case(example: Example) -> list[Any]:
    after = None if example.next_state is None else wire.state_wire(example.next_state)
    return [wire.state_wire(example.state), example.action.name, list(example.action.args), after]


def _prediction(state: State, answer: list[Any]) -> Prediction:
    number, noise, outcomes, probability = answer
    successors = []
    for p, *changes in outcomes:
        add, delete = ([wire.wire_fact(fact) for fact in facts] for facts in changes)
        after = state.changed(add, delete) if add or delete else state
        successors.append(Successor(p, after, tuple(map(str, add)), tuple(map(str, delete))))
    return Prediction(
        tuple(successors), noise, None if number == "default" else number, probability
    )


def load_model(path: PathLike) -> Model:
    """Reads a model file as data: nothing in it is run."""
    source = source_name(path)
    parts, declarations, undefined = ask("files", "read_model", read_text(path), source)
    given, vocabulary, concepts, rules, defaults = parts
    truth: dict[str, Any] = {"true": True, "false": False}
    values: dict[str, Any] = {name: truth.get(value, value) for _, name, value in given}
    try:
        settings = Settings(**values)
    except PyndrError as error:
        raise PyndrError(error.cause, source) from None
    model = Model(
        settings,
        tuple(map(wire.wire_symbol, vocabulary)),
        tuple(map(wire.wire_concept, concepts)),
        tuple(map(wire.wire_rule, rules)),
        tuple(map(wire.wire_rule, defaults)),
        read_declarations(declarations),
    )
    _check_names(model, undefined, source)
    return model


def _check_names(model: Model, undefined: list[list[Any]], source: str) -> None:
    """A rule may well test a predicate that the model does not list, but it is often a slip."""
    known = [symbol.name for symbol in model.vocabulary] + [c.name for c in model.concepts]
    why = "the model neither lists it as a predicate or function nor defines it"
    refuse_undefined([row for row in undefined if row[-1] != "rule"], known, why, source)
    in_rules = {name: line for line, name, _, harm in reversed(undefined) if harm == "rule"}
    for name, line in reversed(in_rules.items()):
        cause = f"{name} is undefined: {why}{did_you_mean(name, known)}"
        warnings.warn(PyndrWarning(cause, source, line), stacklevel=3)
