"""A model's rules as the actions of a probabilistic domain, or of a determinisation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from math import fsum
from typing import NamedTuple

from pyndr.errors import PyndrError
from pyndr.exporting.any_action import rules_for, signatures
from pyndr.exporting.concepts import Translator
from pyndr.exporting.effects import GuardedEffect, effect_form, effects
from pyndr.exporting.forms import TRUE, Form, all_of, any_of, conjuncts, negated
from pyndr.exporting.independence import contested_predicates
from pyndr.exporting.rules import Cover, governs
from pyndr.logic.domain import Typed
from pyndr.logic.facts import normal_number
from pyndr.logic.formula import Atom, Compare, Literals, Variable
from pyndr.logic.model import ActionModel
from pyndr.logic.rule import ANY_ACTION, Outcome, Rule

# Decimals of a probability. More would overflow the 32-bit fractions of the simulator mdpsim.
_DIGITS = 8


class Schema(NamedTuple):
    name: str
    remark: str
    parameters: Sequence[Typed]
    precondition: Form
    effect: Form


class ActionWriter:
    """Writes the rules of one of the model's actions, each known by its number in the model."""

    def __init__(self, model: ActionModel, name: str, arity: int, translator: Translator) -> None:
        self._translator, self._lexicon = translator, translator.lexicon
        self.name = self._lexicon.actions.spell(name)
        self._action, self._ending = name, model.ending
        self._rules = rules_for(model, name, arity)
        defaults = [rule for rule in model.defaults if rule.signature == (name, arity)]
        self._default_noise = {rule.group: rule.noise for rule in defaults if rule.noise}
        beside = any(rule.is_independent for rule in self._rules.values())
        self.independent = beside or any(self._default_noise)
        self._alone = sum(other == name for other, _ in signatures(model)) == 1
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
        risks = {} if lost is None else self._default_noise
        if self.independent:
            yield self._side_by_side(noise, lost, risks, alive)
            return
        risk = risks.get(0, 0)
        for number, rule in self._rules.items():
            parameters = self._parameters([number])
            cover = self._governs(number, named=True)
            yield Schema(
                self._named(f"-rule{number}") if risk else self._rule_name(number),
                f"Rule {number}" + (f", with noise {rule.noise:.3g}" if rule.noise else ""),
                [*parameters, *cover.references],
                self._precondition(all_of(alive, cover.condition)),
                self._draw(number, cover, noise, lost),
            )
        if risk or not self._rules:
            parameters = self._parameters([])
            yield Schema(
                self._named("" if self._alone and not self._rules else "-default"),
                "The default rule",
                parameters,
                self._precondition(all_of(alive, self._ungoverned(0))),
                _probabilistic([(risk, (lost or "",)), (1 - risk, TRUE)]),
            )

    def _side_by_side(
        self, noise: str, lost: str | None, risks: dict[int, float], alive: Form
    ) -> Schema:
        """One action, in which each rule is a conditional effect that makes its own draw."""
        parameters, draws = self._parameters([]), []
        for number in self._rules:
            cover = self._governs(number, named=False)
            draw = self._draw(number, cover, noise, lost)
            draws.append(GuardedEffect(cover.references, cover.condition, draw))
        for group, risk in risks.items():
            draw = _probabilistic([(risk, (lost or "",)), (1 - risk, TRUE)])
            draws.append(GuardedEffect((), self._ungoverned(group), draw))
        # Grouped by their conditions, two draws that look alike would become one.
        forms = [form for draw in draws for form in conjuncts(effect_form([draw]))]
        remark = f"Rules {', '.join(map(str, self._rules))}, with independent draws"
        name = self._named("" if self._alone else "-rules")
        return Schema(name, remark, parameters, self._precondition(alive), ("and", *forms))

    @cached_property
    def _contested(self) -> set[str]:
        return contested_predicates(self._rules)

    def _draw(self, number: int, cover: Cover, noise: str, lost: str | None) -> Form:
        rule = self._rules[number]
        if rule.chance is not None:
            raise PyndrError(
                f"PDDL cannot say rule {number}: its probability is a formula, "
                "and PPDDL allows only numbers"
            )
        outcomes = [
            (p, effect_form(self._effects(number, x, cover, self._contested)))
            for p, x in _outcomes(rule)
        ]
        if noise != "rescale":
            outcomes.append((rule.noise, TRUE if lost is None else (lost,)))
        return _probabilistic(outcomes)

    def _ungoverned(self, group: int) -> Form:
        rivals = [
            number
            for number, rule in self._rules.items()
            if rule.group == group and rule.action != ANY_ACTION and not rule.antecedent.subjects
        ]
        return all_of(*(negated(self._governs(n, named=False).closed) for n in rivals))

    def deterministic(self, every: bool) -> Iterator[Schema]:
        """An outcome that changes nothing is of no use in a plan, so a main rule never has it.

        The other rules are side effects, which happen only if they are likelier than not.
        """
        ranked, beside = {}, {}
        for number, rule in self._rules.items():
            outcomes = _outcomes(rule)
            if not rule.is_independent:
                ranked[number] = [outcome for outcome in outcomes if outcome.effects]
            elif every and outcomes[1:]:
                raise PyndrError(
                    f"PDDL cannot say rule {number} with an action for each outcome: it acts "
                    "independently, so outcomes combine. Export the likeliest outcomes, or to ppddl"
                )
            elif rule.chance is not None and rule.effects:
                beside[number] = rule.outcomes[0]
            elif outcomes and outcomes[0].effects:
                beside[number] = outcomes[0]
        # A declared action stays whole, so that a plan's steps are the true domain's actions.
        whole = self._declared or bool(beside)
        for numbers in [list(ranked)] if whole else [[number] for number in ranked]:
            for rank in range(max([bool(beside), *(len(ranked[number]) for number in numbers)])):
                if rank and not every:
                    break
                chosen = {n: ranked[n][rank] for n in numbers if rank < len(ranked[n])} | beside
                suffix = f"-outcome{rank + 1}" if rank else ""
                if whole:
                    name = self._named(
                        suffix if self._alone or self._declared else f"-rules{suffix}"
                    )
                else:
                    name = self._rule_name(numbers[0], suffix)
                remark = "; ".join(self._remark(n, p) for n, (p, _) in chosen.items())
                yield Schema(name, remark, *self._certain(chosen, whole))

    def _remark(self, number: int, probability: float) -> str:
        rule = self._rules[number]
        if rule.chance is None:
            return f"Rule {number}, probability {probability:.3g}"
        likely = "likelier than not" if rule.is_independent else "possible"
        return f"Rule {number}, where its formula makes the change {likely}"

    def _chosen(self, number: int, named: bool) -> Cover:
        """Where the rule governs and, if it has a formula, its change is the outcome to export."""
        rule, cover = self._rules[number], self._governs(number, named)
        if rule.chance is None:
            return cover
        first, otherwise, *others = rule.outcomes
        half = normal_number((first.probability + otherwise.probability) / 2)
        likely = Compare(">", rule.chance, half if rule.is_independent else 0)
        with self._translator.within(f"the probability of rule {number}"):
            if otherwise.effects or others:
                raise self._translator.refusal(
                    "a formula has to choose between one change and none"
                )
            condition = self._translator.condition(likely, cover.scope)
        return cover._replace(condition=all_of(cover.condition, condition))

    def _certain(self, chosen: dict[int, Outcome], whole: bool) -> tuple[list[Typed], Form, Form]:
        contested = contested_predicates(
            {n: replace(self._rules[n], outcomes=(outcome,)) for n, outcome in chosen.items()}
        )
        parameters = self._parameters(list(chosen))
        covers = {number: self._chosen(number, named=not whole) for number in chosen}
        (number, first), *others = covers.items()
        if not whole or not (others or first.references):
            effect = effect_form(self._effects(number, chosen[number].effects, first, contested))
            return [*parameters, *first.references], self._precondition(first.condition), effect
        guarded = [
            GuardedEffect(cover.references + variables, all_of(cover.condition, condition), change)
            for number, cover in covers.items()
            for variables, condition, change in self._effects(
                number, chosen[number].effects, cover, contested
            )
        ]
        precondition = any_of(*(cover.closed for cover in covers.values()))
        return parameters, self._precondition(precondition), effect_form(guarded)

    def charged(self, schemas: Iterable[Schema]) -> list[Schema]:
        """The schemas with the cost that the domain gives the action."""
        args = [name for name, _ in self._signature]
        cost = self._lexicon.charge(self._action, args) if self._declared else TRUE
        return [s._replace(effect=("and", *conjuncts(s.effect), *conjuncts(cost))) for s in schemas]

    def _parameters(self, numbers: Sequence[int]) -> list[Typed]:
        """If one rule says that an argument has a narrower type, the parameter gets that."""
        parameters = []
        for at, (name, types) in enumerate(self._signature):
            if len(numbers) == 1:
                rule = self._rules[numbers[0]].antecedent
                atoms = [literal for literal in rule.literals if isinstance(literal, Atom)]
                tests = [atom for atom in atoms if atom.name in self._lexicon.kinds]
                if isinstance(arg := rule.args[at], Variable):
                    types = self._lexicon.narrowest(arg, tests, types)
            parameters.append(self._lexicon.variable(name, types))
        return parameters

    def _governs(self, number: int, named: bool) -> Cover:
        args = [name for name, _ in self._signature]
        return governs(number, self._rules, args, self._translator, named)

    def _precondition(self, condition: Form) -> Form:
        if self._ending:
            ended = self._translator.condition(Atom(self._ending), {})
            condition = all_of(condition, negated(ended))
        return self._lexicon.among_objects([name for name, _ in self._signature], condition)

    def _effects(
        self, number: int, changes: Literals, cover: Cover, contested: set[str]
    ) -> list[GuardedEffect]:
        with self._translator.within(f"rule {number}"):
            return list(effects(changes, cover.scope, self._translator, contested))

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
