"""Streams that join on their way to the sea. The law needs a closure and a count.

Dye poured into a reach stains the mouth that it ends at. A dam usually holds, unless three or more
reaches lie upstream of it.
"""

from random import Random

from pyndr.logic.facts import Action
from pyndr.logic.state import State

from .forest import ForestWorld, chain, descendants, links
from .symbolic import Effect


class River(ForestWorld):
    arities = (("dam", 1), ("dye", 1))
    reward = "count(dammed(_))"

    def __init__(self, reaches: int = 9) -> None:
        self.size = reaches

    def random_state(self, rng: Random) -> State:
        reaches = self.fresh_names(rng)
        facts = [f"flows({a},{b})" for a, b in self.random_forest(rng, reaches)]
        return State(
            facts + [f"frozen({reach})" for reach in reaches if rng.random() < 0.3], reaches
        )

    def effects(self, state: State, action: Action) -> list[Effect]:
        onward = links(state, "flows")
        match action:
            case ("dye", (reach,)) if f"frozen({reach})" not in state:
                return [Effect(0.85, [f"stained({chain(onward, reach)[-1]})"])]
            case ("dam", (reach,)) if f"frozen({reach})" not in state:
                holds = 0.9 if len(descendants(onward, reach)) < 3 else 0.25
                return [Effect(holds, [f"dammed({reach})"])]
        return []
