"""plado's reading of a PPDDL task, in pyndr's terms. It puts every name in lower case."""

from collections import Counter

from plado import pddl
from plado.parser import parse
from plado.pddl_utils.normalize import normalize_conditions, normalize_effects
from plado.semantics.applicable_actions_generator import ApplicableActionsGenerator
from plado.semantics.goal_checker import GoalChecker
from plado.semantics.successor_generator import SuccessorGenerator
from plado.semantics.task import Task

from pyndr.logic.facts import Action, Fact, normal_number


class Plado:
    def __init__(self, domain, problem):
        domain, problem = parse(str(domain), str(problem))
        # plado 0.1.6 miscounts the outcomes of an action that has both conditional effects and
        # plain ones. So all get a condition, which is always true.
        domain.predicates = (*domain.predicates, pddl.Predicate("@true", []))
        problem.initial = (*problem.initial, pddl.Atom("@true", []))
        for action in domain.actions:
            action.effect = pddl.ConditionalEffect(pddl.Atom("@true", []), action.effect)
        normalize_conditions(domain, problem)
        normalize_effects(domain)
        self.task = Task(domain, problem)
        self.start = self.task.initial_state
        self.is_goal = GoalChecker(self.task)
        self._applicable = ApplicableActionsGenerator(self.task)
        self._successors = SuccessorGenerator(self.task)

    def _names(self, numbers):
        return tuple(self.task.objects[number] for number in numbers)

    def applicable(self, state):
        """Each applicable action, with its successors and their probabilities."""
        found = {}
        for number, args in sorted(self._applicable(state)):
            action = Action(self.task.actions[number].name, self._names(args))
            found[action] = self._successors(state, (number, args)) or [(state, 1)]
        return found

    def facts(self, state):
        """Only those that actions can change."""
        atoms = {
            Fact(predicate.name, self._names(args))
            for predicate, rows in zip(self.task.predicates, state.atoms, strict=False)
            for args in rows
        }
        return atoms | {
            Fact(function.name, self._names(args), normal_number(float(value)))
            for function, values in zip(self.task.functions, state.fluents, strict=True)
            for args, value in values.items()
            if function.name not in ("reward", "total-cost")
        }

    def flips(self, state, successors):
        """The probability of each set of facts whose truth changes."""
        before, flips = self.facts(state), Counter()
        for after, probability in successors:
            flips[frozenset(before ^ self.facts(after))] += float(probability)
        return dict(flips)
