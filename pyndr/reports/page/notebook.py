"""Models, rules, predictions and evaluations in a notebook, drawn as on the report page."""

from collections.abc import Callable

from pyndr.formats.display import rule_lines, sensor_lines, unpredicted_lines
from pyndr.logic.model import ActionModel
from pyndr.logic.notebook import as_html, as_text
from pyndr.logic.prediction import Prediction
from pyndr.logic.rule import Rule
from pyndr.reports.evaluation import Evaluation
from pyndr.reports.page.concept_graph import concept_table
from pyndr.reports.page.evaluation_card import evaluation_card
from pyndr.reports.page.markup import Content, asset, tag
from pyndr.reports.page.rule_card import probability_cells, reward_cards, rule_card


def register_displays() -> None:
    cards: dict[type, Callable[..., Content]] = {
        ActionModel: _model,
        Rule: lambda rule: tag("div.cards", rule_card(rule, "Rule")),
        Prediction: _prediction,
        Evaluation: evaluation_card,
    }
    for kind, card in cards.items():
        as_html.register(kind, lambda shown, card=card: _output(card(shown)))
    as_text.register(Rule, lambda rule: "\n".join(rule_lines(rule)))


def _output(content: Content) -> str:
    """The last two classes keep Jupyter from reading a name with dollar signs as mathematics."""
    style = tag("style", asset("cards.css"))
    return str(tag("div.pyndr.notebook.tex2jax_ignore.mathjax_ignore", style, content))


def _model(model: ActionModel) -> Content:
    cards = [rule_card(rule, f"Rule {n}") for n, rule in enumerate(model.rules, 1)]
    cards += [rule_card(rule, "Default rule") for rule in model.defaults]
    cards += reward_cards(model)
    return [
        concept_table(model) if model.concepts else "",
        (tag("p.quiet", line) for line in unpredicted_lines(model)),
        tag("pre", "\n  ".join(["Sensors", *sensor_lines(model)])) if model.sensors else "",
        tag("div.cards", cards) if cards else tag("p", "No rules: no action changes anything."),
    ]


def _prediction(prediction: Prediction) -> Content:
    rows = (tag("tr", probability_cells(p, 3), tag("td", text)) for p, text in prediction.rows())
    given, reward = prediction.probability, prediction.reward
    card = tag(
        "article.rule",
        tag("header", f"Predicted by {prediction.source}"),
        tag("table", rows),
        "" if reward is None else tag("p.quiet", f"the expected reward is {reward:.6g}"),
        ""
        if given is None
        else tag("p.quiet", f"the next state given has probability {given:.3g}"),
    )
    return tag("div.cards", card)
