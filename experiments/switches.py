"""What `suite.py --without NAME` can switch off.

A switch is a context manager inside which `pyndr.learn` does without one of our additions. Where
no option does that, use `unittest.mock.patch`. A switch is entered once for each task, so it has
to be reusable, as a patch is.
"""

from contextlib import AbstractContextManager
from typing import Any
from unittest.mock import patch

from pyndr import learn


def options(**fixed: Any) -> AbstractContextManager[Any]:
    """These options of `pyndr.learn` win over a task's own."""
    return patch("pyndr.learn", lambda examples, **given: learn(examples, **given | fixed))


SWITCHES: dict[str, AbstractContextManager[Any]] = {
    "refine": options(refine=False),
    "wider": options(wider=False),
}
