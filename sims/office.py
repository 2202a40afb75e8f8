"""A chain of command, given by the function `boss`. The law needs a closure and a count.

An order is obeyed by anyone below, however far. A project takes off if at least two of those below
its leader are free.
"""

from random import Random

from pyndr.logic.facts import Action
from pyndr.logic.state import State

from .forest import ForestWorld, descendants, links
from .symbolic import Effect


class Office(ForestWorld):
    arities = (("launch", 1), ("order", 2))
    reward = "count(leads(_))"

    def __init__(self, people: int = 8) -> None:
        self.size = people

    def random_state(self, rng: Random) -> State:
        people = self.fresh_names(rng)
        facts = [f"boss({a})={b}" for a, b in self.random_forest(rng, people)]
        return State(facts + [f"free({person})" for person in people if rng.random() < 0.6], people)

    def effects(self, state: State, action: Action) -> list[Effect]:
        bosses = links(state, "boss")
        match action:
            case ("order", (giver, taker)) if taker in descendants(bosses, giver):
                return [Effect(0.9, [f"tasked({taker})"], [f"free({taker})"])]
            case ("launch", (leader,)) if leader in bosses.values():
                helpers = sum(f"free({person})" in state for person in descendants(bosses, leader))
                return [Effect(0.9 if helpers >= 2 else 0.15, [f"leads({leader})"])]
        return []
