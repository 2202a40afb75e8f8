"""One small world for each part of the wider rule language.

A world takes a random generator and a size. It gives a state's facts, an action, and the outcomes,
each as its probability, the facts that it adds and those that it deletes.
"""

from itertools import chain, product
from math import prod
from random import Random

from pyndr import Example, State


def names(rng, letter, count):
    return [f"{letter}{n}" for n in rng.sample(range(5000), count)]


def some(rng, items, share=0.5):
    return [item for item in items if rng.random() < share]


def each(name, items):
    return [f"{name}({item})" for item in items]


def ferry(rng, size):
    """Whoever has a ticket and is awake crosses, from wherever they are."""
    people, (port, *piers) = names(rng, "p", size), names(rng, "q", 3)
    at, ticket, asleep = {p: rng.choice(piers) for p in people}, *(some(rng, people) for _ in "ab")
    state = [
        *(f"at({p},{at[p]})" for p in people),
        *each("ticket", ticket),
        *each("asleep", asleep),
    ]
    going = [p for p in ticket if p not in asleep]
    moves = [f"at({p},{port})" for p in going], [f"at({p},{at[p]})" for p in going]
    return state, f"sail({port})", [(0.8, *moves), (0.2, [], [])]


def lottery(rng, size):
    players, (club,) = names(rng, "p", size), names(rng, "c", 1)
    members, banned = some(rng, players, 0.7), some(rng, players, 0.2)
    state = [*(f"member({p},{club})" for p in members), *each("banned", banned)]
    winners = [p for p in members if p not in banned]
    prizes = [(0.9 / len(winners), [f"won({p})"], []) for p in winners]
    return state, f"draw({club})", [*prizes, (0.1 if winners else 1, [], [])]


def independently(changes):
    """Each (probability, add, delete) happens or not by itself."""
    for picks in product(*[(change, (1 - change[0], [], [])) for change in changes]):
        chances, adds, deletes = zip(*picks, strict=True) if picks else ((), (), ())
        yield prod(chances), [*chain(*adds)], [*chain(*deletes)]


def candles(rng, size):
    every = names(rng, "c", size)
    lit, sheltered = some(rng, every, 0.7), some(rng, every)
    state = [*each("candle", every), *each("lit", lit), *each("sheltered", sheltered)]
    changes = [(0.1 if c in sheltered else 0.6, [], [f"lit({c})"]) for c in lit]
    return state, "blow", list(independently(changes))


def journey(rng, _):
    """Three mishaps, each with a condition of its own."""
    state = some(rng, ["worn", "night", "rain"])
    mishaps = {"worn": "flat", "night": "lost", "rain": "wet"}
    changes = [(0.7 if cause in state else 0.15, [harm], []) for cause, harm in mishaps.items()]
    return state, "drive", list(independently(changes))


def shop(rng, size):
    (buyer,), (item,) = names(rng, "b", 1), names(rng, "i", 1)
    cash, price, sold = rng.randrange(9 * size), 1 + rng.randrange(6 * size), rng.randrange(size)
    state = [f"cash({buyer})={cash}", f"price({item})={price}", f"sold={sold}", "last=0"]
    add = [f"cash({buyer})={cash - price}", f"sold={sold + 1}", f"last={price}"]
    bought = [(0.9, add, [state[0], *state[2:]]), (0.1, [], [])]
    return state, f"buy({buyer},{item})", bought if cash >= price else [(1, [], [])]


def oven(rng, _):
    heat = round(rng.uniform(100, 300), 2)
    p = 0.9 if heat >= 183.4 else 0.2
    return [f"heat={heat}"], "bake", [(p, ["done"], []), (1 - p, [], [])]


def courier(rng, size):
    """A parcel for another town may end at the depot. Nothing is sent where it is already."""
    towns = ["depot", *names(rng, "t", size)]
    here, there = rng.choice(towns[1:3]), rng.choice(towns[1:3])
    moves = [(p, [f"at({town})"], [f"at({here})"]) for p, town in ((0.7, there), (0.3, "depot"))]
    law = moves if here != there else [(1, [], [])]
    return [*each("town", towns), f"at({here})"], f"send({there})", law


def airport(rng, size):
    people, (plane, other) = names(rng, "p", size), names(rng, "a", 2)
    boarding = {p: rng.choice([plane, other]) for p in some(rng, people, 0.4)}
    state = [*each("person", people), *(f"boarding({p},{a})" for p, a in boarding.items())]
    free = plane not in boarding.values()
    return state, f"fly({plane})", [(0.9 * free, [f"flown({plane})"], []), (1 - 0.9 * free, [], [])]


def slip(rng, size):
    """A step on a slippery grid leads east, north or south. At an edge it leads nowhere."""
    cell = "c{}_{}".format
    cells, (x, y) = list(product(range(size), repeat=2)), rng.choices(range(size), k=2)
    state = [f"east({cell(a, b)},{cell(a + 1, b)})" for a, b in cells if a + 1 < size]
    state += [f"north({cell(a, b)},{cell(a, b + 1)})" for a, b in cells if b + 1 < size]
    ends = [end if end in cells else (x, y) for end in ((x + 1, y), (x, y + 1), (x, y - 1))]
    law = [(1 / 3, [f"at({cell(*end)})"], [f"at({cell(x, y)})"]) for end in ends]
    return [*state, f"at({cell(x, y)})"], "go", law


WORLDS = (ferry, lottery, candles, journey, shop, oven, courier, airport, slip)


def sample(world, n, size, seed):
    """Examples, each with the true probability of its next state."""
    rng = Random(seed)
    for _ in range(n):
        facts, action, outcomes = world(rng, size)
        law = [(State(facts).changed(add, delete), p) for p, add, delete in outcomes]
        (after,) = rng.choices(*zip(*law, strict=True))
        yield Example(facts, action, after), sum(p for state, p in law if state == after)


def training(world, n=600):
    return [example for example, _ in sample(world, n, 4, seed=0)]
