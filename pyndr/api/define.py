"""From facts, and examples of a relation, to its definition: inductive logic programming.

Each example becomes an action, which asks whether the relation holds and makes `yes` true if it
does. The contexts of the rules that say yes are then the bodies of its clauses.
"""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from random import Random
from typing import NamedTuple

from pyndr.api.learn import learn
from pyndr.formats.program import program_text
from pyndr.formats.relation_file import load_background, load_labelled
from pyndr.formats.text import PathLike
from pyndr.invention.concept_pool import unused_name
from pyndr.invention.wording import without_helpers
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.facts import Action, Fact
from pyndr.logic.formula import And, Atom, Variable, conjuncts, mentioned
from pyndr.logic.rule import Rule
from pyndr.logic.state import Example, State
from pyndr.logic.vocabulary import Vocabulary
from pyndr.model import Model
from pyndr.settings import Settings

# A teacher's few examples are all meant, so a literal has to cost less than one of them gains.
# Its price rises with their number, up to the usual one at this many.
_MANY = 400
_FEW = 10
# So many presumed negative examples show up a definition that holds of one pair in twenty.
_PRESUMED = 60


class _LocalSettings(Settings):
    """A question's state is only a part of the facts, so no concept may speak of them all."""

    allows_global_concepts = False


class _Definition(NamedTuple):
    """`covered` says of each of the teacher's examples whether the clauses prove it."""

    clauses: list[Concept]
    helpers: list[Concept]
    covered: list[bool]


def define(background: PathLike, examples: PathLike, *, time_limit: float | None = None) -> str:
    """The relation's definition as Prolog text, from files like Popper's bk.pl and exs.pl."""
    began, (facts, given) = time.monotonic(), load_background(background)
    known = {fact.name for fact in facts} | {concept.name for concept in given}
    labelled = load_labelled(examples, known)
    name, yes = next(iter(labelled)).name, unused_name("yes", known)
    primitives = tuple(Vocabulary([Example(facts, "ask", facts)]).symbols)
    start = Model(_LocalSettings(), vocabulary=primitives, concepts=tuple(given))
    questions = list(_questions(facts, labelled, yes))
    best = _learned(start, questions, [], time_limit)

    # With few negative examples, "is not the mother of" may be the shortest way to say grandparent.
    left = None if time_limit is None else time_limit - (time.monotonic() - began)
    if not all(map(_ties_down_its_arguments, best.clauses)) and (left is None or left > 0):
        presumed = dict.fromkeys(_unlisted(questions, labelled), False)
        other = _learned(start, questions, list(_questions(facts, presumed, yes)), left)
        if other.covered == best.covered and len(other.clauses) <= len(best.clauses):
            best = other

    program = program_text(_written_out(name, best.clauses, best.helpers), primitives, known)
    return f"{_coverage(list(labelled.values()), best.covered)}\n{program}\n"


def _learned(
    start: Model, questions: Sequence[Example], presumed: Sequence[Example], seconds: float | None
) -> _Definition:
    name, args = questions[0].action
    share = min(max(len(questions), _FEW) / _MANY, 1)
    model = learn(
        [*questions, *presumed],
        start=start,
        invent=True,
        references=False,
        refine=False,
        alpha=Settings.alpha * share,
        concept_alpha=Settings.concept_alpha * share,
        time_limit=seconds,
    )
    if name in (names := {each.name for each in model.concepts}):
        model = model.rename({name: unused_name(name, names | {s.name for s in model.vocabulary})})
    says_yes = [n for n, rule in enumerate(model.rules, 1) if _chance_of_yes(rule) > 1 / 2]
    clauses = [_clause(name, model.rules[n - 1]) for n in says_yes]
    clauses = clauses or [Concept(name, tuple(map(Variable, range(len(args)))), Atom("fail"))]
    invented = {c.name: c for c in model.concepts if c not in start.concepts}
    helpers = with_dependencies(mentioned(*(clause.body for clause in clauses)), invented)
    return _Definition(clauses, helpers, [p.rule in says_yes for p in model.predict_all(questions)])


def _ties_down_its_arguments(clause: Concept) -> bool:
    """Whether one goal that is not negated relates them all. One argument needs no relating."""
    atoms = (goal for goal in conjuncts(clause.body) if isinstance(goal, Atom))
    return not clause.parameters[1:] or any({*goal.args} == {*clause.parameters} for goal in atoms)


def _unlisted(questions: Sequence[Example], labelled: Mapping[Fact, bool]) -> list[Fact]:
    """Random facts of the relation that no example has. Most such facts are false."""
    rng = Random(0)
    drawn = (
        Fact(q.action.name, tuple(rng.choices(sorted(q.state.objects), k=len(q.action.args))))
        for q in rng.choices(questions, k=_PRESUMED)
    )
    return [fact for fact in drawn if fact not in labelled]


def _questions(facts: Sequence[Fact], labelled: Mapping[Fact, bool], yes: str) -> Iterator[Example]:
    """A state has only the facts that are linked to the example, so one train and not them all."""
    about = defaultdict(list)
    for fact in facts:
        for name in fact.args:
            about[name].append(fact)
    general = [fact for fact in facts if not fact.args]
    for example, holds in labelled.items():
        reached, queue = set(example.args), list(example.args)
        for name in queue:
            new = {other for fact in about[name] for other in fact.args} - reached
            reached |= new
            queue += new
        state = [*general, *{fact for name in reached for fact in about[name]}]
        before, after = (State(s, reached) for s in (state, state + [Fact(yes, ())] * holds))
        yield Example(before, Action(example.name, example.args), after)


def _chance_of_yes(rule: Rule) -> float:
    return sum(outcome.probability for outcome in rule.outcomes if outcome.effects)


def _clause(name: str, rule: Rule) -> Concept:
    args, _, context = rule.antecedent
    head = tuple(arg for arg in args if isinstance(arg, Variable))
    return Concept(name, head, context[0] if len(context) == 1 else And(context))


def _written_out(
    name: str, clauses: Iterable[Concept], helpers: Sequence[Concept]
) -> list[Concept]:
    """The clauses with the helpers that only one goal uses unfolded, and then the other helpers."""
    numbered = [replace(clause, name=f"{name} {n}") for n, clause in enumerate(clauses)]
    wanted = {clause.name for clause in numbered}
    left = without_helpers([*helpers, *numbered], (), wanted)
    return [
        *(replace(concept, name=name) for concept in left if concept.name in wanted),
        *(concept for concept in reversed(left) if concept.name not in wanted),
    ]


def _coverage(labels: Sequence[bool], covered: Sequence[bool]) -> str:
    pairs = list(zip(labels, covered, strict=True))
    positive, negative = (
        f"{pairs.count((x, True)):,} of {labels.count(x):,}" for x in (True, False)
    )
    return f"% Covers {positive} positive examples and {negative} negative ones."
