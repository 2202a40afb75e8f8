"""Which operators each version of the algorithm uses (section 5.1.6)."""

from pyndr.learning import explain, operators
from pyndr.learning.extensions import chains, escapes, guided, quantifiers, thresholds
from pyndr.learning.search import Search
from pyndr.learning.template import Operator
from pyndr.settings import Settings


def operator_tiers(search: Search) -> list[list[Operator]]:
    """A later tier is tried only where the earlier ones find nothing better."""
    settings = search.settings
    if settings.paper:
        return [search_operators(settings)]
    tiers = [search_operators(settings), [*escape_operators(settings), thresholds.move_thresholds]]
    if settings.allows_references and not search.is_trial:
        wider = [quantifiers.explain_with_sets, quantifiers.revise_sets] * settings.allows_wider
        tiers.append([chains.add_chains, *wider])
    return tiers


def search_operators(settings: Settings) -> list[Operator]:
    """The paper's eleven, less those that the settings rule out. Four have a guided form."""
    growing = operators if settings.paper else guided
    found: list[Operator] = [
        explain.explain_examples if settings.paper else guided.explain_examples,
        operators.drop_rules,
        operators.drop_lits,
        operators.generalize_equality,
        operators.change_ranges,
        growing.split_on_lits,
        growing.add_lits,
    ]
    if settings.allows_references:
        found += [operators.drop_refs, growing.add_refs]
    if settings.allows_constants and settings.allows_variables:
        found += [operators.raise_constants, operators.split_variables]
    return found


def escape_operators(settings: Settings) -> list[Operator]:
    found = [escapes.explain_remainder, escapes.replace_lits, escapes.make_room]
    if settings.allows_references:
        found += [escapes.explain_noise, escapes.replace_refs]
    return found
