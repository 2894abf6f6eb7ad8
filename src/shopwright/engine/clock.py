"""A stopwatch that stands still while kernels compile."""

import time


class Clock:
    def __init__(self) -> None:
        self._started = time.monotonic()
        self._paused_at: float | None = None
        self._lost = 0.0

    @property
    def paused(self) -> bool:
        return self._paused_at is not None

    @property
    def elapsed(self) -> float:
        return (self._paused_at or time.monotonic()) - self._started - self._lost

    @property
    def paused_seconds(self) -> float:
        return self._lost + (time.monotonic() - self._paused_at if self._paused_at else 0.0)

    def pause(self, paused: bool) -> None:
        self._lost = self.paused_seconds
        self._paused_at = time.monotonic() if paused else None
