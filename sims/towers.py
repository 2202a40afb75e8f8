"""Symbolic stacks of blocks, seen only through on, table, block and size, under fresh names.

Its law needs the held block, the top of a stack and its height, so a learner has to invent them.
"""

from random import Random

from pyndr.logic.facts import Action
from pyndr.logic.state import State

from .forest import ForestWorld, chain, links
from .symbolic import Effect


class Towers(ForestWorld):
    arities = (("pickup", 1), ("puton", 1))
    reward = "mean(block(X), count(closure(on, X, _)))"

    def __init__(self, blocks: int = 7) -> None:
        self.size = blocks + 1

    def random_state(self, rng: Random) -> State:
        table, *blocks = self.fresh_names(rng)
        facts = [f"table({table})", *(f"block({block})" for block in blocks)]
        facts += [f"size({block})={rng.randint(1, 3)}" for block in blocks]
        tops: list[str] = []
        for block in blocks[rng.randrange(2) :]:  # the first may be in the gripper
            stacked = tops and rng.random() < 0.75
            facts.append(f"on({block},{tops.pop(rng.randrange(len(tops))) if stacked else table})")
            tops.append(block)
        return State(facts)

    def effects(self, state: State, action: Action) -> list[Effect]:
        if action.name not in ("pickup", "puton") or len(action.args) != 1:
            return []
        (target,), under = action.args, links(state, "on")
        table = min((x for x in state.objects if f"table({x})" in state), default="")
        held = min(state.objects - {table, *under}, default=None)
        if action.name == "puton" and held and target == table:
            return [Effect(0.95, [f"on({held},{table})"])]
        if target not in under or (action.name == "puton") != bool(held):
            return []
        top = chain({below: above for above, below in under.items()}, target)[-1]
        if action.name == "pickup":
            return [
                Effect(0.2 if f"size({top})=3" in state else 0.9, [], [f"on({top},{under[top]})"])
            ]
        stays = 0.9 if len(chain(under, top)) - 1 < 4 else 0.3
        return [Effect(stays, [f"on({held},{top})"]), Effect(1 - stays, [f"on({held},{table})"])]
