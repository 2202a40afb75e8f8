"""Names that PDDL cannot spell. Export escapes them, and the world reader gives them back."""

import re

_PREFIX = "esc--"
_LEGAL = re.compile(r"[A-Za-z][\w-]*")
_CODE = re.compile(r"_([0-9a-f]{1,5})_")
_KEYWORDS = re.compile(
    "and|or|not|imply|exists|forall|when|probabilistic|oneof|either|preference|assign|increase"
    "|decrease|scale-up|scale-down|define|domain|problem|minimize|maximize|reward"
    f"|total-cost|object|number|{_PREFIX}.*",
    re.IGNORECASE,
)


def is_legal(name: str) -> bool:
    return bool(_LEGAL.fullmatch(name)) and not _KEYWORDS.fullmatch(name)


def escape(name: str) -> str:
    """`room 1` is `esc--room_20_1`. Capitals are coded too, so that case cannot be lost."""
    return _PREFIX + re.sub("[^a-z0-9-]", lambda found: f"_{ord(found[0]):x}_", name)


def unescape(name: str) -> str:
    written = name.lower()
    if not written.startswith(_PREFIX):
        return name
    plain = _CODE.sub(lambda found: chr(int(found[1], 16)), written.removeprefix(_PREFIX))
    return plain if plain and plain.isprintable() else name
