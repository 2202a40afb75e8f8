"""A state and a goal as a problem for an exported domain."""

import warnings
from collections.abc import Iterator

from pyndr.errors import PyndrError, PyndrWarning
from pyndr.exporting.concepts import Translator
from pyndr.exporting.forms import Form, conjuncts, decimal, laid_out, renumbered, typed
from pyndr.exporting.lexicon import COST, Lexicon
from pyndr.logic.domain import OBJECT, Typed
from pyndr.logic.facts import Fact
from pyndr.logic.formula import Atom, Formula, Variable, substitute, walk
from pyndr.logic.model import ActionModel
from pyndr.logic.state import State


class Problem:
    """Making one may add declarations to the domain, so it is made before that is written."""

    def __init__(self, state: State, goal: Formula, translator: Translator) -> None:
        self._lexicon = lexicon = translator.lexicon
        self._facts = sorted(state.facts, key=str)
        self._objects = {
            lexicon.objects.spell(name): _types(name, self._facts, lexicon)
            for name in sorted(state.objects)
            if name not in lexicon.domain.constants
        }
        # As variables, the objects that the goal names do not become constants of the domain.
        own = [name for name in sorted(state.objects) if name not in lexicon.domain.constants]
        variables = {name: Variable(-number) for number, name in enumerate(own, 1)}
        spelled = {variables[name]: lexicon.objects.spell(name) for name in own}
        scope = {x: lexicon.variable(name, self._objects[name]).name for x, name in spelled.items()}
        with translator.within("the goal"):
            self.goal = translator.condition(substitute(goal, dict(variables.items())), scope)
        self._init = [form for fact in self._facts for form in self._forms(fact)]

    def _forms(self, fact: Fact) -> Iterator[Form]:
        """Nothing, for a fact that the domain does not declare."""
        lexicon, (name, _, value) = self._lexicon, fact
        symbol = lexicon.symbols.spelled.get(name)
        args = [lexicon.objects.spell(arg) for arg in fact.args]
        declared = lexicon.functions.get(symbol or "", lexicon.predicates.get(symbol or ""))
        if symbol is None or declared is None or name in lexicon.concepts:
            return
        is_function = symbol in lexicon.functions or name in lexicon.numeric
        width = len(args) + (value is not None and symbol not in lexicon.functions)
        if is_function == (value is None) or width != len(declared):
            raise PyndrError(f"the state has {fact}, but the model uses {name} in another way")
        if value is None:
            yield (symbol, *args)
        elif symbol not in lexicon.functions:
            last = (
                lexicon.objects.spell(value) if isinstance(value, str) else lexicon.constant(value)
            )
            yield (symbol, *args, last)
        elif isinstance(value, str):
            raise PyndrError(f"the state has {fact}, but the model uses {name} as a number")
        else:
            yield ("=", (symbol, *args), decimal(value))

    def text(self, model: ActionModel) -> str:
        lexicon, init = self._lexicon, list(self._init)
        values = [form[-1] for form in init if form[0] != "=" and form[1:]]
        mere = [x for x in dict.fromkeys([*values, *lexicon.constants]) if x not in self._objects]
        objects = self._objects | {str(name): (OBJECT,) for name in mere}
        if lexicon.mere_value:
            nodes = walk((model.rules, model.concepts))
            args = {arg for node in nodes if isinstance(node, Atom) for arg in map(str, node.args)}
            real = {*map(lexicon.objects.spelled.get, args), *lexicon.domain.constants}
            init += [(lexicon.mere_value, name) for name in mere if name not in real]
        listed = [Typed(*item) for item in objects.items() if item[0] not in lexicon.constants]
        listed.sort(key=lambda each: (each.types == (OBJECT,), each.types))
        given = {form[1][0] for form in init if form[0] == "="}
        if missing := sorted(set(lexicon.functions) - given - {COST}):
            cause = f"the state gives no value of {', '.join(missing)}, which the domain uses"
            warnings.warn(PyndrWarning(cause), stacklevel=3)
        costs = COST in lexicon.functions
        sections: list[Form] = [
            (":domain", lexicon.domain.name),
            *([(":objects", *typed(listed))] if listed else []),
            (":init", *init, *[("=", (COST,), "0")] * costs),
            (":goal", ("and", *conjuncts(self.goal))),
            *[(":metric", "minimize", (COST,))] * costs,
        ]
        body = "\n  ".join(laid_out(renumbered(form), 2) for form in sections)
        return f"(define (problem {lexicon.domain.name}-problem)\n  {body})\n"


def _types(name: str, facts: list[Fact], lexicon: Lexicon) -> tuple[str, ...]:
    """The narrowest type that the facts show the object to have."""
    places = [(fact.name, at) for fact in facts for at, arg in enumerate(fact.args) if arg == name]
    shown = {types for place in places if len(types := lexicon.place_types(*place)) == 1}
    for types in shown or {(OBJECT,)}:
        if all(lexicon.is_below(types, kind) for (kind,) in shown):
            below = [kind for kind, parents in lexicon.domain.types.items() if types[0] in parents]
            if below and not any(predicate in lexicon.kinds for predicate, _ in places):
                fact = Fact(lexicon.domain.type_predicate(below[0]), (name,))
                cause = f"the state shows only that {name} is of type {types[0]}"
                warnings.warn(PyndrWarning(f"{cause}; add a fact such as {fact}"), stacklevel=5)
            return types
    kinds = " and ".join(sorted(kind for (kind,) in shown))
    raise PyndrError(f"the state needs {name} to be of the types {kinds} at once")
