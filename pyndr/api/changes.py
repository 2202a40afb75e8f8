"""Which search learns which of the changes.

What changes by itself is learned once, from all the examples: fact by fact, or by the ordinary
search where facts change together. The rest is learned for each action, as in the paper, unless
rules for each fact do clearly better.
"""

import time
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cached_property
from math import fsum
from random import Random

from pyndr.api.schedule import ActionData, Learned, combined
from pyndr.learning.events import Watch
from pyndr.learning.finish import Finished, finish_default
from pyndr.learning.fluents.pooling import for_any_action, pooled
from pyndr.learning.fluents.predicates import Law, PredicateLearner
from pyndr.learning.fluents.spontaneous import Tally
from pyndr.learning.fluents.ties import tied_names
from pyndr.learning.narration import narrate_apart
from pyndr.learning.score import static_and_fluent
from pyndr.learning.stopping import Limit
from pyndr.logic.formula import (
    Atom,
    Formula,
    Not,
    Term,
    Variable,
    substitute,
)
from pyndr.logic.model import ActionModel, changing_by_themselves, known_actions
from pyndr.logic.rule import ANY_ACTION, Rule
from pyndr.logic.state import Example, by_action
from pyndr.logic.unpredicted import governed_examples
from pyndr.settings import Settings

# Rules leave room for better ones if this share of the changes is noise to them.
_NOISY = 0.1
# The paper's joint rules are kept unless rules for each fact gain the digits of a small rule.
_MARGIN = 5
# A world may have so many special objects. Rules that name more are likely to list them.
_FEW_NAMES = 2
# Names do not change by themselves if rules that ask for the action make this share of the changes.
_STEERED = 0.9

# The ordinary search, with these settings, within this limit, and telling this watch.
Search = Callable[[Sequence[ActionData], Settings, Limit, Watch | None], Learned]


def refusals(examples: Sequence[Example]) -> list[Example]:
    """Tries of barred actions, in which nothing changes. They show the rules' preconditions.

    There are none where the world moves on by itself, since there something would have changed.
    """
    if not (barring := [x for x in examples if x.barred]) or Tally(examples).is_restless():
        return []
    rng = Random(0)
    return [Example(x.state, rng.choice(x.barred), x.state) for x in barring]


class Changes:
    """The learning of all the rules of a model that goes on from `earlier`."""

    def __init__(
        self,
        examples: Sequence[Example],
        earlier: ActionModel,
        search: Search,
        limit: Limit,
        watch: Watch | None,
    ) -> None:
        self._examples, self._earlier, self._settings = examples, earlier, earlier.settings
        self._search, self._limit, self._watch = search, limit, watch
        self._names = static_and_fluent(examples)
        # Rules for single facts that turned out to be effects of one outcome.
        self._joint: set[Rule] = set()

    def learn(self) -> Learned:
        seen = {(name, len(args)) for name, args in {x.action for x in self._examples}}
        limit, restless = self._limit, changing_by_themselves(self._earlier)
        is_whole = known_actions(self._earlier) <= seen
        # One action cannot say what happens under all of them. Nor can some, where the earlier
        # rules of the others may say it already.
        if not is_whole and (len(seen) == 1 if restless else len(seen) > 1):
            return self._keeping(restless, seen)
        given = self._examples, self._earlier.concepts, self._settings, self._names, limit
        with PredicateLearner(*given) as facts:
            is_allowed = self._settings.allows_fact_rules and not facts.is_over()
            # The actions' own rules need time too.
            deadline, limit.deadline = limit.deadline, (time.time() + limit.deadline) / 2
            world = self._of_the_world(facts) if is_allowed else {}
            limit.deadline = deadline
            if facts.stopped and restless:
                return self._keeping(restless, seen)._replace(stopped=True)
            if is_allowed and (is_whole or restless):
                own, more = self._of_the_rest(facts, world)
            else:
                own, more = self._of_actions(world), {}
            world |= more
            self._joint = facts.tied_rules(world)
            own = self._of_actions(world) if self._joint else own
        parts = list({id(part): part for part in world.values()}.values())
        if self._watch and parts:
            narrate_apart(self._watch, parts, self._examples, self._settings)
        rules = _beside(
            own, [rule for part in parts for rule in part.rules if rule not in self._joint]
        )
        learned = own._replace(rules=rules, stopped=own.stopped or facts.stopped)
        return learned if is_whole else self._with_unseen(learned, seen, self._names[1])

    @cached_property
    def _tally(self) -> Tally:
        return Tally(self._examples)

    def _keeping(self, known: Collection[str], seen: set[tuple[str, int]]) -> Learned:
        """The actions' own rules, beside the earlier ones for the names that are `known`."""
        own, rules = self._of_actions(known), self._earlier.rules
        kept = [x for x in rules if x.signature in seen and x.effects and x.changed <= {*known}]
        return self._with_unseen(own._replace(rules=_beside(own, kept)), seen)

    def _with_unseen(
        self, learned: Learned, seen: set[tuple[str, int]], relearned: frozenset[str] = frozenset()
    ) -> Learned:
        """With the earlier rules of other actions, and those for every action not `relearned`."""
        rules, defaults = (
            [
                rule
                for rule in earlier
                if rule.signature not in seen
                if rule.action != ANY_ACTION or relearned.isdisjoint(rule.changed)
            ]
            for earlier in (self._earlier.rules, self._earlier.defaults)
        )
        return learned._replace(rules=learned.rules + rules, defaults=learned.defaults + defaults)

    def _of_the_world(self, facts: PredicateLearner) -> dict[str, Finished]:
        """The rules for each name that changes by itself, or for many objects by luck."""
        tally = self._tally
        # Actions that were chosen with a purpose may hide what an earlier model knows.
        earlier = changing_by_themselves(self._earlier) & self._names[1]
        spontaneous = tally.spontaneous_names() | earlier
        laws = {name: law for name in sorted(spontaneous) if (law := facts.law(name))}
        crowded = tally.crowded_names()
        for name in sorted(crowded - spontaneous):
            if (law := facts.law(name)) is None or _tied({name: law}):
                break  # these are joint outcomes, and the others are likely to be so too
            laws[name] = law
        every = map(facts.law, sorted(self._names[1], key=lambda name: (name not in laws, name)))
        if laws and all(law and law.is_noise for law in every):
            return {}  # no state follows from the one before, which a note should say
        tied = _tied(laws)
        found = {
            name: law.finished
            for name, law in laws.items()
            if (name in spontaneous and law.is_general)
            or (name in crowded and not (name in tied or law.is_certain))
        }
        if joint := spontaneous.difference(laws.keys() - tied):
            together = pooled(_ignoring(self._examples, self._names[1] - joint))
            data = ActionData(together, [], static_and_fluent(together))
            learned = self._search([data], replace(self._settings, invent=False), self._limit, None)
            facts.stopped |= learned.stopped
            rules = list(for_any_action(learned.rules + learned.defaults))
            # Counts take a slippery move for chance, since its actions share most of their results.
            apart = [rule for name in joint & tied & found.keys() for rule in found[name].rules]
            if earlier.isdisjoint(joint) and any(_steer(x, self._examples) for x in (rules, apart)):
                return {name: part for name, part in found.items() if name not in joint}
            if joint <= found.keys() and learned.score < fsum(found[x].score for x in joint):
                return found
            if _noise(learned) < _changing(together) / 2:
                part = Finished(rules, [], learned.log_likelihood, learned.score)
                found |= dict.fromkeys(joint, part)
        return found

    def _of_the_rest(
        self, facts: PredicateLearner, world: Collection[str]
    ) -> tuple[Learned, dict[str, Finished]]:
        """The actions' own rules, and the rules for the further names that those do not change."""
        rest = sorted(self._names[1].difference(world))
        if self._settings.invent or not rest:
            return self._of_actions(world), {}
        laws = facts.laws(rest, briefly=True) if world or self._tally.is_restless() else {}
        if not laws:
            own = self._of_actions(world)
            is_noisy = _is_noisy(own, self._examples)
            special = 0 if _share_an_effect(own) else _FEW_NAMES
            if not self._limit.reached() and (is_noisy or _is_piecemeal(own, special)):
                laws = facts.laws(rest, own.score + _MARGIN, briefly=not is_noisy)
            if not laws:
                return own, {}
        elif tied := _tied(laws):
            # The counts may have missed a name, if the actions were not chosen at random.
            more = {x: law.finished for x, law in laws.items() if x not in tied and law.is_general}
            own = self._of_actions([*world, *more])
            if not _beat([laws[name] for name in laws.keys() - more], own):
                return own, more
        elif plainer := self._plainer_than(laws.values(), world):
            return plainer, {}
        return self._of_actions(self._names[1]), {name: x.finished for name, x in laws.items()}

    def _plainer_than(self, laws: Collection[Law], world: Collection[str]) -> Learned | None:
        """Where no facts change together, joint rules can only be plainer. Most soon prove not."""
        parts: dict[int, Learned] = {}
        actions = list(enumerate(self._actions(world)))
        for at, action in sorted(actions, key=lambda pair: len(pair[1].examples[0].action.args)):
            parts[at] = part = self._search([action], self._settings, self._limit, self._watch)
            own = combined([parts[at] for at in sorted(parts)])
            if _is_noisy(part, action.examples) or _is_piecemeal(part) or _beat(laws, own):
                return None
        return own

    def _of_actions(self, known: Collection[str]) -> Learned:
        """The ordinary search for each action, on the changes of the names that are not `known`."""
        if not known or self._joint or not self._names[1].issubset(known):
            return self._search(self._actions(known), self._settings, self._limit, self._watch)
        groups = by_action(self._examples)
        idle = [finish_default(x[0].action, len(x), 0, self._settings) for x in groups]
        return Learned(self._earlier.concepts, [], idle, False, 0.0, 0.0)

    def _actions(self, known: Collection[str]) -> list[ActionData]:
        actions = []
        for whole in by_action(self._examples):
            name, args = whole[0].action
            joint = [x.effects[0] for x in self._joint if x.signature == (name, len(args))]
            group = _ignoring(whole, known)
            if joint:
                group = [_with_effects(*pair, joint) for pair in zip(group, whole, strict=True)]
            rules = [rule for rule in self._earlier.rules if rule.signature == (name, len(args))]
            actions.append(ActionData(group, rules, self._names))
        return actions


def _tied(laws: dict[str, Law]) -> set[str]:
    return tied_names({name: law.residuals for name, law in laws.items()})


def _beat(laws: Collection[Law], own: Learned) -> bool:
    return fsum(law.finished.score for law in laws) > own.score + _MARGIN


def _is_noisy(own: Learned, examples: Sequence[Example]) -> bool:
    return _noise(own) > _NOISY * _changing(examples)


def _is_piecemeal(own: Learned, special: int = 0) -> bool:
    """Whether every action has independent rules, or the rules name more objects than `special`."""
    divided = {rule.signature for rule in own.rules if rule.is_independent}
    named = {name for rule in own.rules for name in rule.constants}
    return divided == {rule.signature for rule in own.defaults} or len(named) > special


def _share_an_effect(own: Learned) -> bool:
    """Whether there are several actions, and the rules of all change some name."""
    changed: dict[tuple[str, int], set[str]] = {rule.signature: set() for rule in own.defaults}
    for rule in own.rules:
        changed[rule.signature] |= rule.changed
    return len(changed) > 1 and bool(set.intersection(*changed.values()))


def _noise(learned: Learned) -> float:
    return fsum(rule.noise * (rule.examples or 0) for rule in learned.rules + learned.defaults)


def _steer(rules: Sequence[Rule], examples: Sequence[Example]) -> bool:
    """Whether they tell all the actions apart, and need that for nearly every step that changes."""
    asking = [rule for rule in rules if known_actions(ActionModel(rules=(rule,)))]
    asked = known_actions(ActionModel(rules=tuple(asking)))
    actions = {(name, len(args)) for name, args in {example.action for example in examples}}
    made = fsum(p * (x.examples or 0) for x in asking for p, effects in x.outcomes if effects)
    return len(asked) >= max(len(actions) - 1, 2) and made > _STEERED * _changing(examples)


def _changing(examples: Sequence[Example]) -> int:
    return sum(example.next_state != example.state for example in examples)


def _beside(own: Learned, rules: Sequence[Rule]) -> list[Rule]:
    """Those for every action come first. Each of the others gets a group of its own."""
    last = Counter[tuple[str, int]]()
    for rule in own.rules + own.defaults:
        last[rule.signature] = max(last[rule.signature], rule.group)
    later = []
    for rule in (rule for rule in rules if rule.action != ANY_ACTION):
        last[rule.signature] += 1
        later.append(replace(rule, group=last[rule.signature]))
    order = {rule.signature: at for at, rule in enumerate(own.defaults)}
    of_actions = sorted(own.rules + later, key=lambda rule: order[rule.signature])
    return [*(rule for rule in rules if rule.action == ANY_ACTION), *of_actions]


def _ignoring(examples: Sequence[Example], names: Collection[str]) -> Sequence[Example]:
    return governed_examples(ActionModel(inputs=tuple(names)), examples)


def _with_effects(part: Example, whole: Example, effects: Sequence[Formula]) -> Example:
    """`part`, with those changes of `whole` that are among `effects` on the action's arguments."""
    state, after = whole.state, whole.next_state or whole.state
    args: dict[Term, Term] = {Variable(at): arg for at, arg in enumerate(whole.action.args)}
    wanted = substitute(tuple(effects), args)
    added = [x for x in after.facts - state.facts if Atom(x.name, x.args) in wanted]
    deleted = [x for x in state.facts - after.facts if Not(Atom(x.name, x.args)) in wanted]
    return Example(state, whole.action, (part.next_state or state).changed(added, deleted))
