"""What an exploration saw."""

from dataclasses import dataclass

from pyndr.logic.state import Example


@dataclass(frozen=True, repr=False)
class Exploration:
    """`examples` are the earlier ones, if any were given, and then one for each of `steps`.

    `never_worked` names the actions that have no rule and were never seen to change anything.
    """

    examples: tuple[Example, ...]
    steps: int
    episodes: int
    never_worked: tuple[str, ...]

    def __str__(self) -> str:
        new = self.examples[len(self.examples) - self.steps :]
        changed = sum(example.state != example.next_state for example in new)
        episodes = f"{self.episodes:,} episode{'s' * (self.episodes != 1)}"
        text = f"{changed:,} of {self.steps:,} steps changed something, in {episodes}"
        return text + f"\nnever worked: {', '.join(self.never_worked)}" * bool(self.never_worked)

    def __repr__(self) -> str:
        return f"<pyndr exploration: {self.steps} steps, {self.episodes} episodes>"
