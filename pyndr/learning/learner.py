"""From examples to a model: each action is learned by itself."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from pyndr.engine.dataset import Dataset
from pyndr.errors import PyndrWarning
from pyndr.formats.concept_file import load_concepts
from pyndr.formats.text import PathLike
from pyndr.learning.finish import finish_default, finish_rules
from pyndr.learning.refine import keep_preconditions, split_cheaply
from pyndr.learning.rule_set import Choice, learn_rule_set
from pyndr.learning.search import Search
from pyndr.learning.tidy import tidy
from pyndr.logic.concept import Concept
from pyndr.logic.rule import Rule
from pyndr.logic.state import Example, complete_examples
from pyndr.logic.vocabulary import Vocabulary
from pyndr.model import Model
from pyndr.settings import Settings


class Step(NamedTuple):
    """One step of the search for the rules of `action`."""

    action: str
    operator: str
    score: float


def learn(
    examples: Iterable[Example],
    *,
    mode: str = "deictic",
    noise: bool = True,
    references: bool = True,
    refine: bool = True,
    concepts: PathLike | None = None,
    alpha: float = 0.5,
    p_min: float = 1e-7,
    fitting: str = "exchange",
    seed: int = 0,
    watch: Callable[[Step], None] | None = None,
) -> Model:
    """Learns noisy deictic rules. docs/python.md describes the arguments."""
    settings = Settings(
        mode=mode,
        noise=bool(noise),
        references=bool(references),
        refine=bool(refine),
        alpha=alpha,
        p_min=p_min,
        fitting=fitting,
        seed=seed,
    )
    listed = complete_examples(examples)
    vocabulary = Vocabulary(listed).symbols
    defined = () if concepts is None else load_concepts(concepts, vocabulary)
    if settings.allows_constants:
        _warn_of_skolem_names(listed, mode)
    rules: list[Rule] = []
    defaults = []
    for group in by_action(listed):
        learned, default = _learn_action(group, defined, settings, watch)
        rules += learned
        defaults.append(default)
    return Model(settings, vocabulary, defined, tuple(rules), tuple(defaults))


def _warn_of_skolem_names(examples: Sequence[Example], mode: str) -> None:
    sizes = [len(example.state.objects) for example in examples]
    names = set[str]().union(*[example.state.objects for example in examples])
    if len(names) > 10 * max(sizes):
        cause = (
            f"the examples name {len(names):,} objects but none has more than {max(sizes)}, so the "
            f"names seem arbitrary; {mode} rules will be slow to learn and will not carry over to "
            "new names, as deictic rules do"
        )
        warnings.warn(PyndrWarning(cause), stacklevel=3)


def by_action(examples: Iterable[Example]) -> list[list[Example]]:
    groups: dict[tuple[str, int], list[Example]] = {}
    for example in examples:
        groups.setdefault((example.action.name, len(example.action.args)), []).append(example)
    return [groups[key] for key in sorted(groups)]


def _learn_action(
    examples: Sequence[Example],
    concepts: Sequence[Concept],
    settings: Settings,
    watch: Callable[[Step], None] | None,
) -> tuple[list[Rule], Rule]:
    def report(choice: Choice) -> None:
        if watch:
            watch(Step(examples[0].action.name, choice.operator, choice.rule_set.score))

    with Dataset(examples, concepts, settings.allows_constants) as data:
        search = Search(data, settings)
        rule_set = learn_rule_set(search, report)
        while settings.refine and (finer := split_cheaply(rule_set, search)):
            report(Choice("SplitCheaply", finer))
            rule_set = finer
        rule_set = tidy(rule_set, search)
        if settings.refine:
            rule_set = keep_preconditions(rule_set, search)
        return finish_rules(rule_set, search.scorer), finish_default(rule_set, search.scorer)
