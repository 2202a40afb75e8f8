"""What `--domain` gives to learning: types, constants, signatures and costs, and nothing else."""

from collections.abc import Iterable, Mapping, Sequence

from pyndr.errors import PyndrError
from pyndr.formats.pddl.domain import read_domain
from pyndr.formats.text import PathLike
from pyndr.logic.domain import Domain, Typed
from pyndr.logic.facts import Action, Fact
from pyndr.logic.spelling import did_you_mean, respelled
from pyndr.logic.state import Example


def with_domain(
    examples: list[Example], path: PathLike, may_err: bool = False
) -> tuple[list[Example], Domain]:
    """The examples, checked against the domain, in its spelling and with its constants.

    States get no type facts, so that rules apply to states as trajectories have them.
    If readings `may_err`, a fact may be about objects of the wrong types.
    """
    domain = read_domain(path)
    examples = respelled(examples, domain.predicates, domain.actions, domain.constants)
    checker = _Checker(domain, may_err)
    for number, example in enumerate(examples, 1):
        try:
            checker.check(example)
        except PyndrError as error:
            if example.place:
                raise PyndrError(error.cause, *example.place) from None
            raise PyndrError(f"example {number}: {error.cause}") from None
    constants = tuple(domain.constants)
    return [example.with_constants(constants) for example in examples], domain


class _Checker:
    """Nothing declares an object's type, so each has the types that all of its uses allow."""

    def __init__(self, domain: Domain, may_err: bool) -> None:
        self._domain, self._may_err = domain, may_err
        self._type_predicates = set(map(domain.type_predicate, domain.types))
        self._seen: set[Fact] = set()
        self._objects: frozenset[str] = frozenset()
        self._possible: dict[str, tuple[set[str], str]] = {}
        self._below: dict[tuple[str, ...], set[str]] = {}

    def check(self, example: Example) -> None:
        # In another trajectory, or another example of a log, a name may have another type.
        if not example.from_trajectory or example.state.objects != self._objects:
            self._objects, self._seen = example.state.objects, set()
            self._possible = {
                name: (self._subtypes(types), "the domain's constants")
                for name, types in self._domain.constants.items()
            }
        self._use(example.action, "action", self._domain.actions)
        new = example.facts - self._seen
        for fact in sorted(new, key=lambda fact: fact[:2]):
            if fact.value is None and fact.name not in self._type_predicates:
                self._use(fact, "predicate", self._domain.predicates)
        self._seen |= new

    def _use(self, term: Fact | Action, kind: str, declared: Mapping[str, Sequence[Typed]]) -> None:
        name, args = term.name, term.args
        if name not in declared:
            hint = did_you_mean(name, declared)
            raise PyndrError(f"the domain {self._domain.name} has no {kind} {name}{hint}")
        if len(args) != len(declared[name]):
            raise PyndrError(
                f"{term} has the wrong arity: in the domain it is {len(declared[name])}"
            )
        if self._may_err and kind == "predicate":
            return
        for arg, (_, types) in zip(args, declared[name], strict=True):
            allowed = self._subtypes(types)
            possible, reason = self._possible.setdefault(arg, (allowed, str(term)))
            if not possible & allowed:
                raise PyndrError(
                    f"{term} needs {arg} to be of type {' or '.join(types)}, "
                    f"which does not agree with {reason}"
                )
            if not possible <= allowed:
                self._possible[arg] = (possible & allowed, str(term))

    def _subtypes(self, types: tuple[str, ...]) -> set[str]:
        if types not in self._below:
            kinds: Iterable[str] = [*self._domain.types, *types]
            self._below[types] = {k for k in kinds if set(types) & {*self._domain.supertypes([k])}}
        return self._below[types]
