"""A share of a run's time, for work that is broken off by an exception when it ends."""

from shopwright.engine.search import Search


class OutOfTimeError(Exception):
    """The share of time is used up, or the run has ended."""


class Clock:
    def __init__(self, search: Search, share: float = 1.0) -> None:
        self._search, self._leave = search, (1 - share) * search.remaining

    def check(self) -> None:
        if not self._search.running or self._search.remaining <= self._leave:
            raise OutOfTimeError
