"""From facts, and examples of a relation, to its definition: inductive logic programming.

Each example becomes an action, which asks whether the relation holds and makes `yes` true if it
does. The contexts of the rules that say yes are then the bodies of its clauses.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from pyndr.api.learn import learn
from pyndr.formats.program import program_text
from pyndr.formats.relation_file import load_background, load_labelled
from pyndr.formats.text import PathLike
from pyndr.invention.sieve import unused_name
from pyndr.invention.wording import without_helpers
from pyndr.logic.concept import Concept, with_dependencies
from pyndr.logic.facts import Action, Fact
from pyndr.logic.formula import And, Atom, Variable, mentioned
from pyndr.logic.rule import Rule
from pyndr.logic.state import Example, State
from pyndr.logic.vocabulary import Vocabulary
from pyndr.model import Model
from pyndr.settings import Settings

# A teacher's few examples are all meant, so a literal has to cost less than one of them is worth.
# Its price rises with their number, up to the usual one at this many.
_MANY = 400
_FEW = 10


class _LocalSettings(Settings):
    """A question's state is only a part of the facts, so no concept may speak of them all."""

    allows_global_concepts = False


def define(background: PathLike, examples: PathLike, *, time_limit: float | None = None) -> str:
    """The relation's definition as Prolog text, from files like Popper's bk.pl and exs.pl."""
    facts, given = load_background(background)
    known = {fact.name for fact in facts} | {concept.name for concept in given}
    labelled = load_labelled(examples, known)
    name = next(iter(labelled)).name
    questions = list(_questions(facts, labelled, unused_name("yes", known)))
    share = min(max(len(labelled), _FEW) / _MANY, 1)
    primitives = Vocabulary([Example(facts, "ask", facts)]).symbols
    model = learn(
        questions,
        start=Model(_LocalSettings(), vocabulary=tuple(primitives), concepts=tuple(given)),
        invent=True,
        references=False,
        refine=False,
        alpha=Settings.alpha * share,
        concept_alpha=Settings.concept_alpha * share,
        time_limit=time_limit,
    )
    if any(concept.name == name for concept in model.concepts):
        model = model.rename({name: unused_name(name, known | {c.name for c in model.concepts})})
    says_yes = {n for n, rule in enumerate(model.rules, 1) if _chance_of_yes(rule) > 1 / 2}
    covered = [prediction.rule in says_yes for prediction in model.predict_all(questions)]
    clauses = [_clause(name, model.rules[n - 1]) for n in sorted(says_yes)]
    if not clauses:
        clauses = [Concept(name, _parameters(len(questions[0].action.args)), Atom("fail"))]
    invented = {concept.name: concept for concept in model.concepts if concept.name not in known}
    helpers = with_dependencies(mentioned(*(clause.body for clause in clauses)), invented)
    program = program_text(_written_out(name, clauses, helpers), primitives, known)
    return f"{_coverage(list(labelled.values()), covered)}\n{program}\n"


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


def _parameters(arity: int) -> tuple[Variable, ...]:
    return tuple(map(Variable, range(arity)))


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
