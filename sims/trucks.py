"""Trucks and drivers of section 7.1.2, with the rules of Figure 9.

The paper does not give its map. Here roads make a ring, and footpaths lead from the first location
to every other, and from the second to the last.
"""

from random import Random

from pyndr.logic.facts import Action
from pyndr.logic.state import State

from .symbolic import Effect, SymbolicWorld, holds


class Trucks(SymbolicWorld):
    goal = "forall(object(X), at(X, l1))"

    def __init__(
        self, trucks: int = 2, drivers: int = 2, objects: int = 2, locations: int = 4
    ) -> None:
        counts = {"truck": trucks, "driver": drivers, "object": objects, "location": locations}
        names = {
            kind: [f"{kind[0]}{n + 1}" for n in range(count)] for kind, count in counts.items()
        }
        t, d, o, places = self.trucks, self.drivers, self.cargo, self.places = list(names.values())
        self.signatures = {
            "load": (o, t, places),
            "unload": (o, t, places),
            "board": (d, t, places),
            "disembark": (d, t, places),
            "drive": (t, places, places, d),
            "walk": (d, places, places),
        }
        ways = [("link", a, b) for a, b in zip(places, places[1:] + places[:1], strict=True)]
        ways += [("path", places[0], b) for b in places] + [
            ("path", a, places[-1]) for a in places[1:2]
        ]
        self.map = [f"{kind}({name})" for kind in names for name in names[kind]]
        self.map += [f"{way}({x},{y})" for way, a, b in ways if a != b for x, y in ((a, b), (b, a))]

    def random_state(self, rng: Random) -> State:
        def somewhere(thing: str) -> str:
            return f"at({thing},{rng.choice(self.places)})"

        empty = rng.sample(self.trucks, len(self.trucks))
        facts = self.map + [somewhere(truck) for truck in self.trucks]
        for driver in self.drivers:
            drives = empty and rng.random() < 0.5
            facts.append(f"driving({driver},{empty.pop()})" if drives else somewhere(driver))
        for thing in self.cargo:
            loaded = rng.random() < 0.5
            facts.append(f"in({thing},{rng.choice(self.trucks)})" if loaded else somewhere(thing))
        return State(facts + [f"empty({truck})" for truck in empty])

    def effects(self, state: State, action: Action) -> list[Effect]:
        def usually(needs: list[str], delete: list[str], add: list[str]) -> list[Effect]:
            return [Effect(0.9, add, delete)] if holds(state, *delete, *needs) else []

        match action:
            case ("load", (o, t, place)):
                return usually([f"at({t},{place})"], [f"at({o},{place})"], [f"in({o},{t})"])
            case ("unload", (o, t, place)):
                return usually([f"at({t},{place})"], [f"in({o},{t})"], [f"at({o},{place})"])
            case ("board" | "disembark", (d, t, place)):
                outside, inside = [f"at({d},{place})", f"empty({t})"], [f"driving({d},{t})"]
                before, after = (outside, inside) if action.name == "board" else (inside, outside)
                return usually([f"at({t},{place})"], before, after)
            case ("drive", (t, start, end, d)):
                needs = [f"driving({d},{t})", f"link({start},{end})"]
                return usually(needs, [f"at({t},{start})"], [f"at({t},{end})"])
            case ("walk", (d, start, end)) if holds(
                state, f"at({d},{start})", f"path({start},{end})"
            ):
                near = [x for x in sorted(state.objects) if f"path({start},{x})" in state]
                ends = [(0.9, end), *((0.1 / len(near), x) for x in near)]
                return [Effect(p, [f"at({d},{x})"], [f"at({d},{start})"]) for p, x in ends]
        return []
