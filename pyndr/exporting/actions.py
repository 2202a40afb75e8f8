"""A model's rules as the actions of a probabilistic domain, or of a determinisation."""

from collections.abc import Iterator, Sequence
from math import fsum
from typing import NamedTuple

from pyndr.exporting.concepts import Translator
from pyndr.exporting.forms import TRUE, Form, all_of, any_of, negated
from pyndr.exporting.rules import Cover, GuardedEffect, effect_form, effects, governs, narrowest
from pyndr.logic.domain import Typed
from pyndr.logic.formula import Literals, Variable, mentioned
from pyndr.logic.model import ActionModel
from pyndr.logic.rule import Outcome, Rule

# Decimals of a probability: enough that the domain read back has the model's law.
_DIGITS = 12


class Schema(NamedTuple):
    name: str
    remark: str
    parameters: Sequence[Typed]
    precondition: Form
    effect: Form


class ActionWriter:
    """Writes the rules of one of the model's actions, each known by its number in the model."""

    def __init__(self, model: ActionModel, name: str, arity: int, translator: Translator) -> None:
        def own(rule: Rule) -> bool:
            return rule.signature == (name, arity)

        self._translator, self._lexicon = translator, translator.lexicon
        self.name = self._lexicon.actions.spell(name)
        self._rules = {n: rule for n, rule in enumerate(model.rules, 1) if own(rule)}
        self._default_noise = sum(rule.noise for rule in model.defaults if own(rule))
        namesakes = [r for r in model.rules + model.defaults if r.action == name and not own(r)]
        self._alone = not namesakes
        declared = self._lexicon.domain.actions.get(name)
        self._declared = declared is not None and len(declared) == arity
        self._signature = [Typed(f"?x{at + 1}") for at in range(arity)]
        if declared and self._declared:
            # The domain's names for the parameters stay, unless export has a use for one.
            usable = not any(given.lower().startswith("?ref-") for given, _ in declared)
            plain = [Typed(f"?x{at + 1}", types) for at, (_, types) in enumerate(declared)]
            self._signature = list(declared) if usable else plain

    def probabilistic(self, noise: str, lost: str | None) -> Iterator[Schema]:
        """`lost` is the predicate that noise makes true, if it leads to a dead end."""
        alive = TRUE if lost is None else negated((lost,))
        risk = 0 if lost is None else self._default_noise
        for number, rule in self._rules.items():
            parameters = self._parameters([number])
            cover = self._governs(number, named=True)
            outcomes = [(p, self._effect(changes, cover)) for p, changes in _outcomes(rule)]
            if noise != "rescale":
                outcomes.append((rule.noise, TRUE if lost is None else (lost,)))
            yield Schema(
                self._named(f"-rule{number}") if risk else self._rule_name(number),
                f"Rule {number}" + (f", with noise {rule.noise:.3g}" if rule.noise else ""),
                [*parameters, *cover.references],
                self._precondition(all_of(alive, cover.condition)),
                _probabilistic(outcomes),
            )
        if risk or not self._rules:
            parameters = self._parameters([])
            ungoverned = (negated(self._governs(n, named=False).closed) for n in self._rules)
            yield Schema(
                self._named("" if self._alone and not self._rules else "-default"),
                "The default rule",
                parameters,
                self._precondition(all_of(alive, *ungoverned)),
                _probabilistic([(risk, (lost or "",)), (1 - risk, TRUE)]),
            )

    def deterministic(self, every: bool) -> Iterator[Schema]:
        """An outcome that changes nothing is of no use in a plan, so it is never chosen."""
        ranked = {
            number: [outcome for outcome in _outcomes(rule) if outcome.effects]
            for number, rule in self._rules.items()
        }
        # A declared action stays whole, so that a plan's steps are the true domain's actions.
        for numbers in [list(ranked)] if self._declared else [[number] for number in ranked]:
            for rank in range(max((len(ranked[number]) for number in numbers), default=0)):
                if rank and not every:
                    break
                chosen = {n: ranked[n][rank] for n in numbers if rank < len(ranked[n])}
                suffix = f"-outcome{rank + 1}" if rank else ""
                name = (
                    self._named(suffix) if self._declared else self._rule_name(numbers[0], suffix)
                )
                remark = "; ".join(f"Rule {n}, probability {p:.3g}" for n, (p, _) in chosen.items())
                yield Schema(name, remark, *self._certain(chosen))

    def _certain(self, chosen: dict[int, Outcome]) -> tuple[list[Typed], Form, Form]:
        parameters = self._parameters(list(chosen))
        covers = {number: self._governs(number, named=not self._declared) for number in chosen}
        (number, first), *others = covers.items()
        if not self._declared or not (others or first.references):
            effect = self._effect(chosen[number].effects, first)
            return [*parameters, *first.references], self._precondition(first.condition), effect
        guarded = [
            GuardedEffect(cover.references + variables, all_of(cover.condition, condition), change)
            for number, cover in covers.items()
            for variables, condition, change in effects(
                chosen[number].effects, cover.scope, self._lexicon
            )
        ]
        precondition = any_of(*(cover.closed for cover in covers.values()))
        return parameters, self._precondition(precondition), effect_form(guarded)

    def _parameters(self, numbers: Sequence[int]) -> list[Typed]:
        """If one rule says that an argument has a narrower type, the parameter gets that."""
        parameters = []
        for at, (name, types) in enumerate(self._signature):
            if len(numbers) == 1:
                rule = self._rules[numbers[0]].antecedent
                tests = [lit for lit in rule.literals if mentioned(lit)[0] in self._lexicon.kinds]
                if isinstance(arg := rule.args[at], Variable):
                    types = narrowest(self._lexicon, arg, tests, types)
            parameters.append(self._lexicon.variable(name, types))
        return parameters

    def _governs(self, number: int, named: bool) -> Cover:
        rivals = [rule for other, rule in self._rules.items() if other != number]
        args = [name for name, _ in self._signature]
        return governs(self._rules[number], rivals, args, self._translator, named)

    def _precondition(self, condition: Form) -> Form:
        return self._lexicon.among_objects([name for name, _ in self._signature], condition)

    def _effect(self, changes: Literals, cover: Cover) -> Form:
        return effect_form(effects(changes, cover.scope, self._lexicon))

    def _rule_name(self, number: int, suffix: str = "") -> str:
        only = self._alone and len(self._rules) == 1
        return self._named(suffix if only else f"-rule{number}{suffix}")

    def _named(self, suffix: str) -> str:
        return self._lexicon.actions.invent(self.name + suffix) if suffix else self.name


def _outcomes(rule: Rule) -> list[Outcome]:
    """The likeliest first, and those that are the same as one."""
    merged: dict[Literals, float] = {}
    for probability, changes in rule.outcomes:
        merged[changes] = merged.get(changes, 0) + probability
    return sorted((Outcome(p, c) for c, p in merged.items() if p), key=lambda o: -o.probability)


def _probabilistic(outcomes: Sequence[tuple[float, Form]]) -> Form:
    """The probabilities are scaled and rounded so that they sum to exactly one."""
    total, whole = fsum(p for p, _ in outcomes), 10**_DIGITS
    if not total:
        return TRUE
    shares = [round(p / total * whole) for p, _ in outcomes]
    shares[shares.index(max(shares))] += whole - sum(shares)
    parts: list[Form] = []
    for share, (_, effect) in zip(shares, outcomes, strict=True):
        if share == whole:
            return effect
        if share and effect != TRUE:
            parts += [f"0.{share:0{_DIGITS}}".rstrip("0"), effect]
    return ("probabilistic", *parts) if parts else TRUE
