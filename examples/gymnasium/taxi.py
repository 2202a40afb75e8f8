"""Taxi, with the coordinates x and y as functions of the taxi, the stands and the walls."""

import gymnasium

import pyndr

STANDS = ["red", "green", "yellow", "blue"]


def facts(observation, env):
    """A wall is an object in the cell that it bounds, on that cell's east or west side."""
    city = env.unwrapped
    row, column, passenger, destination = city.decode(observation)
    places = {"cab": (row, column), **dict(zip(STANDS, city.locs, strict=True))}
    yield "taxi(cab)"
    yield from (f"stand({stand})" for stand in STANDS)
    yield f"destination({STANDS[destination]})"
    yield f"passenger({STANDS[passenger]})" if passenger < len(STANDS) else "aboard"
    for y in range(5):
        for x in range(4):
            if city.desc[y + 1, 2 * x + 2] == b"|":
                places |= {f"e{x}{y}": (y, x), f"w{x + 1}{y}": (y, x + 1)}
                yield from (f"east_wall(e{x}{y})", f"west_wall(w{x + 1}{y})")
    for name, (y, x) in places.items():
        yield from (f"x({name})={x}", f"y({name})={y}")


def world():
    actions = ["south", "north", "east", "west", "pickup", "dropoff"]
    goal = "passenger(X), destination(X)"
    return pyndr.from_gymnasium(gymnasium.make("Taxi-v4"), facts=facts, actions=actions, goal=goal)


if __name__ == "__main__":
    model = pyndr.learn(pyndr.generate(world(), 20_000))
    print(model, pyndr.run(model, world(), episodes=20), sep="\n\n")
