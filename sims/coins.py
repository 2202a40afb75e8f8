"""The coins of Figure 2: one action turns them all to heads, or all to tails."""

from random import Random

from pyndr.logic.facts import Action
from pyndr.logic.state import State

from .symbolic import Effect, SymbolicWorld


class Coins(SymbolicWorld):
    patience = 1  # a flip can change every state
    reward = "count(heads(_))"

    def __init__(self, coins: int = 2) -> None:
        self.coins = [f"c{n + 1}" for n in range(coins)]
        self.signatures = {"flip_coupled": ()}

    def random_state(self, rng: Random) -> State:
        return State([f"heads({coin})" for coin in self.coins if rng.random() < 0.5], self.coins)

    def effects(self, state: State, action: Action) -> list[Effect]:
        if action != Action("flip_coupled"):
            return []
        heads = [f"heads({coin})" for coin in sorted(state.objects)]
        return [Effect(0.5, add=heads), Effect(0.5, delete=heads)]
