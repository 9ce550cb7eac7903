"""What the package raises and warns about."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the file, place and cause."""


class HostError(RuntimeError):
    """Another program (a simulator, the compiler, a cluster) failed on input that we accepted."""


class ModelWarning(UserWarning):
    """A result is computed, but rests on a doubtful assumption or on mended data."""


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or all of them."""
    known = list(known)
    nearest = get_close_matches(word.lower(), known, n=1)
    return f"did you mean '{nearest[0]}'?" if nearest else f"choose from {', '.join(known)}"
