"""One page, with nothing to fetch, that shows a search and what it found."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from random import Random

from pyndr.engine.prediction import predict_all
from pyndr.formats.display import action_display, counted, sensor_lines
from pyndr.formats.python_examples import ExamplesLike, as_examples
from pyndr.formats.text import PathLike, write_text
from pyndr.learning.events import Event, Proposal, Step, Verdict
from pyndr.logic.concept import Concept
from pyndr.logic.formula import Not, mentioned, simple_effects
from pyndr.logic.model import ActionModel
from pyndr.logic.rule import ANY_ACTION, Rule
from pyndr.logic.state import Example, complete_examples
from pyndr.reports.evaluation import evaluate
from pyndr.reports.page.concept_graph import concept_graph, concept_table, definitions
from pyndr.reports.page.evaluation_card import evaluation_card
from pyndr.reports.page.markup import Content, Html, asset, joined, tag
from pyndr.reports.page.rule_card import reward_cards, rule_card
from pyndr.reports.page.state_graph import state_graph
from pyndr.reports.page.stepper import stepper

# Examples beside a rule: more would be taller than its card.
_SHOWN = 3
# So many are searched for different outcomes. After that, one for each rule is enough.
_SEARCHED = 500
# So many examples measure a share to within a point, and more would only delay the page.
_JUDGED = 10_000
_SCORE = (
    "The score after each step, on a logarithmic scale. It is the log likelihood of the examples, "
    "less a penalty for each literal and concept. Arrow keys step."
)
_LEGEND = (
    "In an example, boxes are objects and arrows are relations. The action's arguments are yellow. "
    "What became true is green, and what became false is red."
)
_NOTES: dict[str, Callable[[Rule], bool]] = {
    "Rules of different groups act independently, as a rule does on each of its objects. "
    "An example shows the changes of them all.": lambda rule: rule.is_independent,
    "A rule for any action acts independently of all others. "
    "In its conditions, A is the action.": lambda rule: rule.action == ANY_ACTION,
    "Where a probability is a formula, the bar shows its mean.": lambda r: r.chance is not None,
}
_ROUNDS = (
    "A round proposes concepts. It discards those that are constant, that were tried before, or "
    "that hold of the same objects as a simpler one (have its extension), and offers the most "
    "promising to the rule search."
)
_SENSORS = (
    "How often a false fact reads as true (false), how often a true one reads as false (missed), "
    "and the standard deviation of a number's error (spread)."
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def write_report(
    path: PathLike, model: ActionModel, examples: ExamplesLike, events: Iterable[Event]
) -> None:
    """`events` are those that `learn` gave to `watch` as it made `model` from `examples`."""
    listed, recorded = complete_examples(as_examples(examples, model.vocabulary)), list(events)
    sizes = [(len(listed), "example"), (len(model.rules), "rule"), (len(model.concepts), "concept")]
    # The steps have concepts that the model gave up, or has reworded.
    tried = {concept.name: concept for concept in model.concepts}
    for proposal in (event for event in recorded if isinstance(event, Proposal)):
        tried |= {concept.name: concept for concept in (*proposal.proposed, *proposal.offered)}
    body = tag(
        "body.pyndr",
        tag("h1", "What pyndr learned"),
        tag("p.lead", joined((counted(*size) for size in sizes), " · ")),
        _search([event for event in recorded if isinstance(event, Step)], tried),
        _concepts(model, recorded, tried),
        _rules(model, listed),
        _rewards(model),
        _sensors(model),
        _evaluation(model, listed),
        tag("script", asset("page.js")),
    )
    head = Html(
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    )
    style = tag("style", asset("cards.css"), asset("page.css"))
    page = tag(
        "html",
        tag("head", head, tag("title", "pyndr report"), style),
        body,
        lang="en",
    )
    write_text(path, ["<!DOCTYPE html>\n", page, "\n"])


def _evaluation(model: ActionModel, examples: Sequence[Example]) -> Content:
    if evaluation := getattr(model, "holdout", None):
        basis = f"On {counted(evaluation.examples, 'example')} that it was not learned from."
    else:
        sample = Random(0).sample(range(len(examples)), min(len(examples), _JUDGED))
        evaluation = evaluate(model, examples, positions=sample)
        basis = (
            f"On {counted(len(sample), 'example')} that it was learned from, which flatters it. "
            "With --holdout it is judged on others."
        )
    return tag(
        "section", tag("h2", "How good is it?"), tag("p", basis), evaluation_card(evaluation)
    )


def _search(steps: Sequence[Step], concepts: Mapping[str, Concept]) -> Content:
    if not steps:
        return ""
    by_action: dict[str, list[Step]] = {}
    for step in steps:
        group = f", group {step.default.group}" if step.default.group else ""
        by_action.setdefault(action_display(step.default) + group, []).append(step)
    # A search that took no step has nothing to step through.
    for action, found in by_action.items():
        stepped = [
            a
            for a, b in zip(found, [*found[1:], None], strict=True)
            if a.number or (b and b.number)
        ]
        by_action[action] = stepped or found[:1]
    return tag(
        "section",
        tag("h2", "The search"),
        tag("p.quiet", _SCORE),
        tag("nav", (tag("button", action) for action in by_action)),
        (stepper(found, concepts) for found in by_action.values()),
    )


def _concepts(model: ActionModel, events: Sequence[Event], tried: Mapping[str, Concept]) -> Content:
    if not model.concepts:
        return ""
    legend = [("primitive", "observed"), ("helper", "not in a rule"), ("used", "used by a rule")]
    return tag(
        "section",
        tag("h2", "Concepts"),
        tag("p.legend", (tag(f"span.{kind}", text) for kind, text in legend)),
        concept_graph(model),
        concept_table(model),
        _rounds(events, tried),
    )


def _rounds(events: Sequence[Event], concepts: Mapping[str, Concept]) -> Content:
    verdicts = {event.round: event for event in events if isinstance(event, Verdict)}
    reasons = ("constant", "already tried", "same extension")
    rows = []
    for event in events:
        if isinstance(event, Proposal) and (verdict := verdicts.get(event.round)):
            discarded = Counter(discard.reason for discard in event.discarded)
            numbers = [
                len(event.proposed),
                *map(discarded.__getitem__, reasons),
                len(event.offered),
            ]
            kept = joined(tag("code", concept.name) for concept in verdict.kept)
            cells = [f"{event.round}{' (ahead)' * event.looks_ahead}", *(f"{n:,}" for n in numbers)]
            cells += [f"{verdict.score:,.1f}", kept if verdict.improved else "nothing new"]
            rows.append(tag("tr", (tag("td", cell) for cell in cells)))
    where = definitions({c.name for v in verdicts.values() for c in v.kept}, concepts)
    titles = ("round", "proposed", *reasons, "offered", "score", "kept")
    header = tag("tr", (tag("th", title) for title in titles))
    note = tag("p.quiet", _ROUNDS)
    table = tag("table.plain.rounds", header, rows)
    return [tag("h3", "Rounds of invention"), note, table, where] if rows else ""


def _rules(model: ActionModel, examples: Sequence[Example]) -> Content:
    shown = _examples_by_rule(model, examples)
    concepts = {concept.name: concept for concept in model.concepts}
    rows = (
        tag(
            "div.covered",
            tag("div", rule_card(rule, f"Rule {n}"), definitions(rule.names, concepts)),
            tag("div.examples", map(_example, shown[n].values())),
        )
        for n, rule in enumerate(model.rules, 1)
    )
    defaults = tag("div.cards", (rule_card(rule, "Default rule") for rule in model.defaults))
    notes = (note for note, applies in _NOTES.items() if any(map(applies, model.rules)))
    return tag(
        "section",
        tag("h2", "The rules, and examples that they cover"),
        tag("p.quiet", _LEGEND),
        (tag("p.quiet", note) for note in notes),
        rows,
        defaults,
    )


def _rewards(model: ActionModel) -> Content:
    if not (cards := reward_cards(model)):
        return ""
    names = (name for rule in (*model.rewards, *model.ends) for name in rule.names)
    where = definitions(set(names), {concept.name: concept for concept in model.concepts})
    title = "What a step pays" if model.rewards else "Which steps end an episode"
    return tag("section", tag("h2", title), tag("div.cards", cards), where)


def _sensors(model: ActionModel) -> Content:
    if not model.sensors:
        return ""
    table = tag("pre", "\n".join(sensor_lines(model)))
    return tag("section", tag("h2", "Sensors"), tag("p.quiet", _SENSORS), table)


def _examples_by_rule(
    model: ActionModel, examples: Sequence[Example]
) -> dict[int, dict[Hashable, Example]]:
    """Examples that came out differently, as far as their probabilities tell.

    Beside other draws, nearly every example has a probability of its own. So an independent rule
    goes by which of its kinds of change an example has.
    """
    shown: dict[int, dict[Hashable, Example]] = {n + 1: {} for n in range(len(model.rules))}
    for i, (example, prediction) in enumerate(
        zip(examples, predict_all(model, examples), strict=True)
    ):
        for number in prediction.rules or filter(None, [prediction.rule]):
            if len(shown[number]) < _SHOWN:
                rule = model.rules[number - 1]
                key = _changes(rule, example) if rule.is_independent else prediction.probability
                shown[number].setdefault(key, example)
        if i > _SEARCHED and all(shown.values()):
            break
    return shown


def _changes(rule: Rule, example: Example) -> Hashable:
    """Which names the example makes true or false, of those that the rule may."""
    before, after = example.state.facts, (example.next_state or example.state).facts
    own = {(mentioned(x)[0], isinstance(x, Not)) for x in simple_effects(rule.effects)}
    return frozenset(own & {(fact.name, fact in before) for fact in before ^ after})


def _example(example: Example) -> Html:
    before, after = example.state, example.next_state or example.state
    changes = [tag("ins", fact) for fact in after if fact not in before]
    changes += [tag("del", fact) for fact in before if fact not in after]
    return tag(
        "div.example",
        tag("p", tag("b", str(example.action)), " → ", joined(changes) or tag("i", "no change")),
        state_graph(example),
    )
