"""The literals that a round of invention starts from, as patterns over X and Y."""

from collections.abc import Iterable, Sequence

from pyndr.engine.dataset import Dataset
from pyndr.invention.concept_pool import ConceptPool
from pyndr.invention.lockstep import Processes
from pyndr.invention.operators import graph, pattern
from pyndr.logic.concept import Concept
from pyndr.logic.facts import Symbol
from pyndr.logic.formula import Atom, Compare, Formula, affirmed, arguments, rewrite

# A function with more values than this is tested only where some rule tests it, and at its median.
_FEW = 4
# A function whose values are objects shows it within this many examples.
_GLANCE = 200


def primitive_literals(
    primitives: Sequence[Symbol],
    given: Sequence[Concept],
    datasets: Sequence[Dataset],
    pool: ConceptPool,
    processes: Processes,
) -> list[Formula]:
    """Every predicate, and then each function with its values. Nullary ones cannot be built on."""
    symbols = [*primitives, *(concept.symbol for concept in given)]
    predicates = [pattern(name, arity) for name, arity, kind in symbols if kind == "predicate"]
    tests = []
    for name, arity, _ in (symbol for symbol in symbols if symbol.kind == "function"):
        values = processes.share(
            v for data in datasets for v in data.values(Symbol(name, arity, "function"))
        )
        tests += _tests(pattern(name, arity), set(values))
        if any(processes.share([_has_object_values(name, datasets)])):
            predicates.append(pattern(pool.define(graph(name, arity)).name, arity + 1))
    return [literal for literal in (*predicates, *tests) if arguments(literal)]


def _tests(function: Atom, values: set[float | str]) -> list[Formula]:
    numbers = sorted(value for value in values if isinstance(value, int))
    symbols = sorted(value for value in values if isinstance(value, str))
    few = len(numbers) <= _FEW
    steps = range(1, len(numbers)) if few else [len(numbers) // 2]
    tests: list[tuple[str, int | str]] = [("=", symbol) for symbol in symbols[: 2 * _FEW]]
    tests += [test for i in steps for test in (("=<", numbers[i - 1]), (">=", numbers[i]))]
    tests += [("=", number) for number in numbers[1:-1] if few]
    return [Compare(op, function, value) for op, value in tests]


def _has_object_values(name: str, datasets: Iterable[Dataset]) -> bool:
    states = (example.state for data in datasets for example in data.examples[:_GLANCE])
    return any(f.name == name and f.value in state.objects for state in states for f in state.facts)


def used_literals(literals: Iterable[Formula], invented: Sequence[Concept]) -> list[Formula]:
    """The literals of the rules, and the invented predicates that those are defined from."""
    used = [
        rewrite(test, lambda x: pattern(x.name, len(x.args)) if isinstance(x, Atom) else x)
        for test in map(affirmed, literals)
        if _has_one_symbol(test)
    ]
    used += [pattern(c.name, len(c.parameters)) for c in invented if c.value is None]
    return [literal for literal in used if arguments(literal)]


def _has_one_symbol(test: Formula) -> bool:
    """The operators build on a predicate, or on a function compared with a constant."""
    match test:
        case Atom() | Compare("=" | "=<" | ">=", Atom(), int() | str()):
            return True
    return False
