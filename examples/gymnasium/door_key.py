"""MiniGrid's DoorKey: fetch the key, unlock the door, and walk to the exit."""

import gymnasium

import pyndr

WAYS = {"east": (1, 0), "south": (0, 1), "west": (-1, 0), "north": (0, -1)}


def facts(observation, env):
    """The observation is only the agent's view, so the facts come from the grid itself."""
    game, ways = env.unwrapped, list(WAYS)
    inside = [(x, y) for x in range(game.width) for y in range(game.height)]
    things = {place: game.grid.get(*place) for place in inside}
    cells = {p: f"c{p[0]}_{p[1]}" for p, t in things.items() if t is None or t.type != "wall"}
    yield f"at({cells[tuple(game.agent_pos)]})"
    yield f"facing({ways[game.agent_dir]})"
    yield from (f"clockwise({ways[n - 1]},{way})" for n, way in enumerate(ways))
    if game.carrying:
        yield "carrying"
    for (x, y), cell in cells.items():
        for way, (right, down) in WAYS.items():
            if (x + right, y + down) in cells:
                yield f"adj({cell},{way},{cells[x + right, y + down]})"
        if thing := things[x, y]:
            yield f"{thing.type}({cell})"
            if thing.type == "door" and not thing.is_open:
                yield f"shut({cell})"
            if thing.type == "door" and thing.is_locked:
                yield f"locked({cell})"


def world(size=5):
    env = gymnasium.make(f"minigrid:MiniGrid-DoorKey-{size}x{size}-v0")
    actions = ["left", "right", "forward", "pickup", "drop", "toggle", None]
    return pyndr.from_gymnasium(env, facts=facts, actions=actions, goal="at(X), goal(X)")


if __name__ == "__main__":
    model = pyndr.learn(pyndr.generate(world(), 10_000))
    print(model, pyndr.run(model, world(8), episodes=20, time_limit=0.2), sep="\n\n")
