"""The ways a command fails, each with its exit status."""

import difflib
import logging
from collections.abc import Iterable, Sequence
from functools import lru_cache


class VdError(Exception):
    """A failure that is reported as one message, with no traceback."""

    status = 1


class InputError(VdError):
    """The user's input cannot be used. The message names the place and the fix."""

    status = 2


class RunError(VdError):
    """A run broke: a signal diverged, or a node died or hung.
    `vd.run` raises it only if no report came of the run, and otherwise gives a broken result.
    """


class ClockLostError(RunError):
    """A node heard nothing from the recorder. Its status tells the launcher whom to blame."""

    status = 3


def suggest(word: str, choices: Iterable[str]) -> str:
    """Name the choice nearest to a misspelt word, or else list them all."""
    known = sorted(choices)
    lowered = {choice.lower(): choice for choice in known}
    if near := difflib.get_close_matches(str(word).lower(), lowered, n=1):
        return f"did you mean '{lowered[near[0]]}'?"
    return f"choose from: {', '.join(known)}" if known else "nothing is accepted here"


def counted(count: int, thing: str) -> str:
    return f"1 {thing}" if count == 1 else f"{count} {thing}s"


def listed(words: Sequence[str], most: int = 5) -> str:
    """The first few, and a count of the rest."""
    more = len(words) - most
    return ", ".join(words[:most]) + f" and {more} more" * (more > 0)


@lru_cache(maxsize=256)
def warn_once(words: str) -> None:
    """For what is found again each time that a scenario is resolved."""
    logging.getLogger("vd").warning("%s", words)
