"""The choices that a model is learned with, and that its file records."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from pyndr.errors import PyndrError

MODES = ("deictic", "relational", "propositional")
FITTINGS = ("exchange", "conditional-gradient")
STRATEGIES = ("curious", "random")

# The paper has no refinement and no cautious rules, and fits in one way.
_PAPER = {"refine": False, "cautious": False, "fitting": "conditional-gradient"}


@dataclass(frozen=True)
class Settings:
    mode: str = "deictic"
    noise: bool = True
    references: bool = True
    refine: bool = True
    invent: bool = False
    cautious: bool = False
    alpha: float = 0.5
    concept_alpha: float = 2.0
    p_min: float = 1e-7
    fitting: str = "exchange"
    seed: int = 0
    paper: bool = False
    wider: bool = True
    # Asking for the mode `deictic` by name rules out all constants. A model does not record that.
    recurring_names: bool = field(default=True, compare=False, repr=False)

    def __post_init__(self) -> None:
        for name, allowed in (("mode", MODES), ("fitting", FITTINGS)):
            if getattr(self, name) not in allowed:
                choices = ", ".join(allowed)
                raise PyndrError(f"{name} is one of {choices}, not {getattr(self, name)!r}")
        for name in ("alpha", "concept_alpha"):
            value = getattr(self, name)
            if not (isinstance(value, int | float) and 0 <= value < math.inf):
                raise PyndrError(f"{name} is a number that is not negative, not {value!r}")
        if not (isinstance(self.p_min, int | float) and 1e-100 <= self.p_min < 1):
            raise PyndrError(f"p_min is a number from 1e-100 to below 1, not {self.p_min!r}")
        if not isinstance(self.seed, int):
            raise PyndrError(f"seed is an integer, not {self.seed!r}")

    def updated(self, **given: Any) -> "Settings":
        """These settings with those `given`. `paper` brings along the ones that it fixes."""
        given["recurring_names"] = "mode" not in given
        if given.get("paper", self.paper):
            for name, fixed in _PAPER.items():
                if given.setdefault(name, fixed) != fixed:
                    cause = f"the paper's algorithm has {name}={fixed!r}, not {given[name]!r}"
                    raise PyndrError(f"{cause}; leave out {name}, or turn paper off")
        elif self.paper:
            given = {name: getattr(Settings, name) for name in _PAPER} | given
        return replace(self, **given)

    # What section 5.1.6 lets each version of the algorithm use.

    @property
    def allows_variables(self) -> bool:
        return self.mode != "propositional"

    @property
    def allows_constants(self) -> bool:
        return self.mode != "deictic"

    @property
    def allows_references(self) -> bool:
        return self.mode == "deictic" and self.references

    @property
    def allows_global_concepts(self) -> bool:
        """Those that range over all objects, and not just over those linked to their arguments."""
        return True

    @property
    def allows_wider(self) -> bool:
        """The parts of the language that the paper does not have."""
        return self.wider and not self.paper

    @property
    def allows_factors(self) -> bool:
        return self.allows_wider and self.noise

    @property
    def allows_fact_rules(self) -> bool:
        """Those for every action, and those with counts or formulas."""
        return self.allows_factors and self.allows_references and self.refine and not self.cautious

    @property
    def allows_recurring_names(self) -> bool:
        return self.recurring_names and self.allows_wider and self.allows_references
