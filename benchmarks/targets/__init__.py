"""The project's speed and proof targets, each beside its measured figure."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Target:
    what: str
    wanted: str
    measured: str
    met: bool
