"""References and quantified effects for the objects that change and have no variable yet."""

from math import inf, log10
from typing import NamedTuple

from pyndr.engine.dataset import Dataset, members
from pyndr.learning.extensions import selectors
from pyndr.learning.extensions.restrictions import BEAM, Restriction, find_restrictions, sample_for
from pyndr.learning.extensions.tables import as_grids, as_integer, as_sets, count, unique
from pyndr.learning.scoring import Draft
from pyndr.learning.search import Search, remembered
from pyndr.logic.formula import INNERMOST, Every, Literals, OneOf, Variable, substitute, terms
from pyndr.logic.rule import Antecedent, named_in

Selector = type[selectors.Targets]
_EFFECTS: dict[Selector, type[Every | OneOf]] = {selectors.Every: Every, selectors.OneOf: OneOf}
# A restriction has to save this many digits beyond its price, which luck does one time in twenty.
_MARGIN = log10(20)
# With no more changes than this left to explain, not even a perfect restriction may save so much.
FEW = 10


class _Description(NamedTuple):
    """The restriction `found` for the objects `alike` works in `hits`, a `share` of the examples.

    It `is_sure` if that is no accident, and `is_whole` if it leaves none of the objects unnamed.
    """

    share: float
    selector: Selector
    found: Restriction
    alike: int
    hits: int
    is_sure: bool
    is_whole: bool


@remembered
def describe_objects(
    search: Search, draft: Draft, example: int, examples: int, quantifies: bool = False
) -> list[Draft]:
    """Drafts that can express the change of `example`, or of those of `examples` that are like it.

    The object that is easiest to describe comes first, since the others may be described through
    it. A second draft has an `every` for the last reference, so that it covers the examples in
    which no object fits.
    """
    data = sample_for(search, examples)
    examples &= data.everything
    few = examples.bit_count() <= FEW
    others: list[Draft] = []
    done: set[int] = set()
    while examples:
        example = example if examples >> example & 1 else next(members(examples))
        unnamed, kinds = data.changed_objects(draft.antecedent, example)
        kinds = [alike for alike in kinds if alike not in done]
        best = _best_description(
            search, data, draft.antecedent, examples, unnamed, kinds, quantifies, few
        )
        if best is None:
            break
        examples &= best.hits
        literals = best.found.literals
        chained = draft._replace(antecedent=draft.antecedent.with_references(*best.found.chain))
        if best.selector is selectors.The:
            is_optional = quantifies and not named_in(literals)
            others = [with_range(chained, Every, literals)] if is_optional else []
            draft = draft._replace(antecedent=best.found.reference(draft.antecedent))
        else:
            draft, others = with_range(chained, _EFFECTS[best.selector], literals), []
            done.add(best.alike)
    return [draft, *others]


def with_range(draft: Draft, kind: type[Every | OneOf], restriction: Literals) -> Draft:
    numbers = [t.number for x in draft.ranges for t in terms(x) if isinstance(t, Variable)]
    variable = Variable(min([INNERMOST.number, *numbers]) - 1)
    effect = kind(variable, substitute(restriction, {INNERMOST: variable}))
    return Draft(draft.antecedent, (*draft.ranges, effect))


def _best_description(
    search: Search,
    data: Dataset,
    rule: Antecedent,
    examples: int,
    unnamed: int,
    kinds: list[int],
    quantifies: bool,
    few: bool,
) -> _Description | None:
    """Chains are searched only if plain references cannot name the objects of most examples.

    A chain may well pick out the objects of two outcomes at once, but nobody would write it so.
    """
    asked: list[Selector] = [selectors.The, *(_EFFECTS if quantifies else ())]
    found = []
    for chains in (False,) if search.is_trial else (False, True):
        for selector in asked:
            for alike in kinds:
                key = rule.without_context(), selector, alike & unnamed, alike, examples, chains
                if (description := _describe(search, data, *key)) and (few or description.is_sure):
                    if description.is_whole:
                        return description
                    found.append(description)
        if any(_are_plain(search, data, rule, examples, unnamed, x) for x in kinds):
            break
    return max(found, key=lambda description: description.found.gain, default=None)


def _are_plain(
    search: Search, data: Dataset, rule: Antecedent, examples: int, unnamed: int, alike: int
) -> bool:
    """Whether plain references, one for each outcome, name such an object in most of the examples.

    On a fixed map every object has a name, so names count only if a few of them are enough.
    """
    has_names = False
    left, key = 1.0, (rule.without_context(), selectors.The, alike & unnamed, alike)
    for _ in range(BEAM):
        if not (best := _describe(search, data, *key, examples, False)) or not best.is_sure:
            break
        left, examples = left * (1 - best.share), examples & ~best.hits
        has_names = has_names or bool(named_in(best.found.literals))
        if left < 1 / 2 and not (has_names and left):
            return True
    return False


@remembered
def _describe(
    search: Search,
    data: Dataset,
    rule: Antecedent,
    kind: Selector,
    targets: int,
    alike: int,
    examples: int,
    chains: bool,
) -> _Description | None:
    grid, others = as_grids(data, [targets, alike])
    grid = grid & as_sets(data, [examples])[0]
    if kind is selectors.OneOf:
        grid = grid & unique(grid)
    if not grid.any() or (kind is selectors.Every and not (grid & ~unique(grid)).any()):
        return None
    selector = kind(grid, others, as_sets(data, data.present))
    surcharge = 0 if kind is selectors.The else search.scorer.penalty.quantifier()
    for found in find_restrictions(search, data, rule, selector, inf if chains else 0):
        hits = selector.hits(found.grid, grid)
        share = int(count(hits)) / selector.tries
        is_plain = not found.chain and not named_in(found.literals) and 2 * share >= 1
        is_whole = share == 1 and not (grid & ~found.grid).any()
        # A choice among all the objects saves nothing, and among few objects even a restriction
        # that always works saves little. Either may still be what the world does.
        is_choice = is_plain and kind is selectors.OneOf
        saving = selector.most(selector.wanted) if is_choice else selector.evidence(found.grid)
        is_sure = bool(saving > found.price + surcharge + _MARGIN)
        is_sure |= is_plain and is_whole and selector.tries >= FEW
        # Few examples cannot show that a reference is no accident. Like the paper, this then
        # trusts a plain one that works in most of them.
        if is_sure or (is_plain and kind is selectors.The):
            found = found._replace(gain=found.gain - surcharge)
            is_whole &= kind is not selectors.OneOf
            return _Description(share, kind, found, alike, as_integer(hits), is_sure, is_whole)
    return None
