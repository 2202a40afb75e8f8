"""FrozenLake, as cells and which of them adjoin. It is slippery, and a hole ends the episode."""

import gymnasium

import pyndr

WAYS = {"west": (0, -1), "south": (1, 0), "east": (0, 1), "north": (-1, 0)}
KINDS = {b"H": "hole", b"G": "gift"}


def facts(observation, env):
    """`east(a,b)` says that a step east from a leads to b. At the shore, b is a itself."""
    lake = env.unwrapped.desc
    rows, columns = lake.shape
    yield f"at(c{observation})"
    for cell in range(rows * columns):
        row, column = divmod(cell, columns)
        if lake[row, column] in KINDS:
            yield f"{KINDS[lake[row, column]]}(c{cell})"
        for way, (down, right) in WAYS.items():
            inside = 0 <= row + down < rows and 0 <= column + right < columns
            yield f"{way}(c{cell},c{cell + down * columns + right if inside else cell})"


def world(**options):
    env = gymnasium.make("FrozenLake-v1", **options)
    actions = ["left", "down", "right", "up"]
    return pyndr.from_gymnasium(env, facts=facts, actions=actions, goal="at(X), gift(X)")


if __name__ == "__main__":
    model = pyndr.learn(pyndr.generate(world(), 3000))
    print(model, pyndr.run(model, world(), episodes=100), sep="\n\n")
