"""The order that `after` columns give."""

from collections.abc import Hashable, Iterable, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import TypeVar

Name = TypeVar("Name", bound=Hashable)


def in_order(after: Mapping[Name, Iterable[Name]]) -> list[Name]:
    """Each name behind all that it comes after."""
    return list(TopologicalSorter(after).static_order())


def circle_in(after: Mapping[Name, Iterable[Name]]) -> list[Name]:
    """Names of which each comes after the next, and the last after the first. Empty if there are none."""
    try:
        TopologicalSorter(after).prepare()
    except CycleError as error:
        return list(error.args[1][:0:-1])
    return []
