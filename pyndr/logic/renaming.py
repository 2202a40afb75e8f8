"""Changing what concepts are called, in their definitions and in the rules that use them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pyndr.errors import PyndrError
from pyndr.logic.facts import check_name
from pyndr.logic.formula import Atom, Closure, mentioned, rewrite
from pyndr.logic.model import AnyModel, every_rule


def rename(model: AnyModel, names: Mapping[str, str]) -> AnyModel:
    old = [concept.name for concept in model.concepts]
    for name, new in names.items():
        if name not in old:
            raise PyndrError(
                f"there is no concept {name}; the model has {', '.join(old) or 'none'}"
            )
        if name in model.derived:
            raise PyndrError(f"{name} is the name that states list it by, so it cannot change")
        if not any(letter.isalnum() for letter in check_name(new)):
            raise PyndrError(f"the name {new!r} has no letter or digit")
    others = {symbol.name for symbol in model.vocabulary}
    others.update(name for concept in model.concepts for name in mentioned(concept.body))
    others.update(name for rule in every_rule(model) for name in rule.names)
    after = [*others.difference(old), *(names.get(name, name) for name in old)]
    for new in names.values():
        if after.count(new) > 1:
            raise PyndrError(f"the name {new} is taken")

    def renamed(node: Any) -> Any:
        is_named = isinstance(node, Atom | Closure) and node.name in names
        return replace(node, name=names[node.name]) if is_named else node

    concepts = (
        replace(c, name=names.get(c.name, c.name), body=rewrite(c.body, renamed))
        for c in model.concepts
    )
    rules, rewards, ends = rewrite((model.rules, model.rewards, model.ends), renamed)
    ending = model.ending and names.get(model.ending, model.ending)
    return replace(
        model, concepts=tuple(concepts), rules=rules, ending=ending, rewards=rewards, ends=ends
    )
