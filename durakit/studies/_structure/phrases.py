"""Phrases that the reports on a structure share."""

from collections.abc import Sequence

from durakit._messages import listed


def named(names: Sequence[str], most: int = 8) -> str:
    """As many names as a sentence can bear."""
    return listed(names, most)


def cores_named(names: Sequence[str], most: int = 8) -> str:
    """ "core A", "cores A and B"."""
    return f"core{'s' * (len(names) > 1)} {listed(names, most)}"


def counted(number: int, thing: str) -> str:
    """ "1 core", "2 cores"."""
    return f"{number} {thing}{'' if number == 1 else 's'}"
