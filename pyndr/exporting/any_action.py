"""Rules for every action, as rules for one. PDDL has no effects but those of an action."""

from dataclasses import replace

from pyndr.logic.formula import And, Compare, IsAction, Not, Or, Variable, rewrite, walk
from pyndr.logic.model import ActionModel, known_actions
from pyndr.logic.rule import ANY_ACTION, Rule

_NEVER = (Or(()), Not(And(())))


def signatures(model: ActionModel) -> list[tuple[str, int]]:
    """The known actions in the order of their rules, and then those that are only tested."""
    own = [rule.signature for rule in model.rules + model.defaults if rule.action != ANY_ACTION]
    return list(dict.fromkeys([*own, *sorted(known_actions(model))]))


def rules_for(model: ActionModel, name: str, arity: int) -> dict[int, Rule]:
    """The rules that may cover that action, by their numbers."""
    rules = {
        number: _specialised(rule, name, arity) if rule.action == ANY_ACTION else rule
        for number, rule in enumerate(model.rules, 1)
        if rule.action == ANY_ACTION or rule.signature == (name, arity)
    }
    return {n: r for n, r in rules.items() if not any(x in _NEVER for x in r.antecedent.literals)}


def _specialised(rule: Rule, name: str, arity: int) -> Rule:
    """It takes the action's arguments, and tests those. It keeps ANY_ACTION, and so no rivals."""
    last = max(node.number for node in walk(rule) if isinstance(node, Variable))
    args = tuple(Variable(last + 1 + at) for at in range(arity))

    def decided(node: object) -> object:
        if not isinstance(node, IsAction):
            return node
        if (node.name, len(node.args)) != (name, arity):
            return Or(())
        pairs = zip(args, node.args, strict=True)
        return And(tuple(Compare("=", arg, x) for arg, x in pairs if x not in node.ignored))

    decided_rule = rewrite(rule, decided)
    return replace(decided_rule, antecedent=decided_rule.antecedent._replace(args=args))
