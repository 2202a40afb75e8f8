"""The slippery gripper of section 7.1.1, with the rules of Figure 8."""

from random import Random

from pyndr.logic.facts import Action
from pyndr.logic.state import State

from .symbolic import Effect, SymbolicWorld, holds


class SlipperyGripper(SymbolicWorld):
    reward = "count(painted(_)) - wet"

    def __init__(self, blocks: int = 4) -> None:
        self.blocks = [f"b{n + 1}" for n in range(blocks)]
        things = [*self.blocks, "t"]
        self.signatures = {
            "pickup": (things, things),
            "puton": (things, things),
            "paint": (things,),
            "dry": (),
        }

    def random_state(self, rng: Random) -> State:
        loose = rng.sample(self.blocks, len(self.blocks))
        facts = ["table(t)", f"inhand({loose.pop()})" if rng.random() < 0.5 else "inhand_nil"]
        tops: list[str] = []
        for block in loose:
            stacked = tops and rng.random() < 0.5
            facts.append(f"on({block},{tops.pop(rng.randrange(len(tops))) if stacked else 't'})")
            tops.append(block)
        facts += [f"clear({top})" for top in tops] + [f"block({block})" for block in self.blocks]
        chancy = ["wet", *(f"painted({block})" for block in self.blocks)]
        return State(facts + [fact for fact in chancy if rng.random() < 0.5])

    def effects(self, state: State, action: Action) -> list[Effect]:
        match action:
            case ("pickup", (x, y)) if holds(state, f"on({x},{y})", f"clear({x})", "inhand_nil"):
                return _pickup(state, x, y)
            case ("puton", (x, y)) if f"inhand({x})" in state:
                return _puton(state, x, y)
            case ("paint", (x,)) if f"block({x})" in state:
                return [Effect(0.6, [f"painted({x})"]), Effect(0.1, [f"painted({x})", "wet"])]
            case ("dry", ()):
                return [Effect(0.9, delete=["wet"])]
        return []


def _table(state: State) -> str:
    return min((fact.args[0] for fact in state.facts if fact.name == "table"), default="t")


def _pickup(state: State, x: str, y: str) -> list[Effect]:
    wet, left = "wet" in state, [f"on({x},{y})", f"clear({x})", "inhand_nil"]
    if f"table({y})" in state:
        return [Effect(0.5 if wet else 0.8, [f"inhand({x})"], left)]
    return [
        Effect(0.33 if wet else 0.7, [f"inhand({x})", f"clear({y})"], left),
        # As the figure prints it: the block that is uncovered does not become clear.
        Effect(0.33 if wet else 0.2, [f"on({x},{_table(state)})"], [f"on({x},{y})"]),
    ]


def _puton(state: State, x: str, y: str) -> list[Effect]:
    def onto(probability: float, support: str, *covered: str) -> Effect:
        added = [f"on({x},{support})", f"clear({x})", "inhand_nil"]
        return Effect(probability, added, [f"inhand({x})", *covered])

    if f"table({y})" in state:
        return [onto(0.8, y)]
    if holds(state, f"clear({y})", f"block({y})"):
        return [onto(0.7, y, f"clear({y})"), onto(0.2, _table(state))]
    return []
