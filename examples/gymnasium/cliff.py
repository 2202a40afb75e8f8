"""The slippery CliffWalking. No goal is given: the aim is the environment's own reward."""

import gymnasium

import pyndr

ROWS, COLUMNS = 4, 12
WAYS = {"north": (-1, 0), "east": (0, 1), "south": (1, 0), "west": (0, -1)}


def facts(observation, env):
    """`east(a,b)` says that a step east from a leads to b. At the edge, b is a itself."""
    start, goal = (ROWS - 1) * COLUMNS, ROWS * COLUMNS - 1
    yield from (f"at(c{observation})", f"start(c{start})", f"goal(c{goal})")
    yield from (f"cliff(c{cell})" for cell in range(start + 1, goal))
    for cell in range(ROWS * COLUMNS):
        row, column = divmod(cell, COLUMNS)
        for way, (down, right) in WAYS.items():
            inside = 0 <= row + down < ROWS and 0 <= column + right < COLUMNS
            yield f"{way}(c{cell},c{cell + down * COLUMNS + right if inside else cell})"


def world():
    env = gymnasium.make("CliffWalkingSlippery-v1")
    return pyndr.from_gymnasium(env, facts=facts, actions=["up", "right", "down", "left"])


if __name__ == "__main__":
    model = pyndr.learn(pyndr.generate(world(), 20_000))
    print(model, pyndr.run(model, world(), episodes=100, steps=300), sep="\n\n")
