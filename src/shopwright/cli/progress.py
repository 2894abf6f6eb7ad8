"""Live progress on standard error."""

import time
from types import TracebackType

from rich.live import Live

from shopwright.cli.output import console, tell
from shopwright.engine.goal import Objective
from shopwright.engine.progress import Progress
from shopwright.report.terminal import plain
from shopwright.report.words import show_gap, show_value
from shopwright.tables.wording import counted

_REDRAW_SECONDS = 0.1
_LOG_SECONDS = 2.0
_NOTICEABLE_SECONDS = 0.7


class ProgressLine:
    """One line that a terminal redraws. A log gets a line now and then, when there is news."""

    def __init__(self, objective: Objective, time_limit: float) -> None:
        self._objective, self._time_limit = objective, time_limit
        self._console = console(stderr=True)
        self._live = Live(console=self._console, transient=True, auto_refresh=False, redirect_stdout=False)
        self._last_seconds = -_LOG_SECONDS
        self._last_news = ""
        self._last_searching, self._told_of_compiling = time.monotonic(), False

    def __enter__(self) -> "ProgressLine":
        if self._console.is_terminal:
            self._live.start()
        return self

    def __exit__(self, kind: object, error: object, trace: TracebackType | None) -> None:
        self._live.stop()

    def __call__(self, progress: Progress) -> None:
        if not progress.compiling:
            self._last_searching = time.monotonic()
        elif not self._told_of_compiling and time.monotonic() > self._last_searching + _NOTICEABLE_SECONDS:
            self._told_of_compiling = True
            self._console.print("Compiling for this machine. It happens once, outside the time limit.")
        pause = _REDRAW_SECONDS if self._console.is_terminal else _LOG_SECONDS
        if progress.seconds - self._last_seconds < pause:
            return
        news = self._news(progress)
        if self._console.is_terminal:
            clock = f"{progress.seconds:.1f} of {self._time_limit:g} s"
            self._live.update(
                plain(f"{clock}   {news or 'looking for a first plan'}   (Ctrl-C stops)"), refresh=True
            )
        elif news != self._last_news and (progress.objective is not None or progress.points):
            tell(f"{progress.seconds:6.1f} s   {news}")
        else:
            return
        self._last_seconds, self._last_news = progress.seconds, news

    def _news(self, progress: Progress) -> str:
        if progress.points:
            return f"{counted(progress.points, 'point')} on the front"
        figures = {
            "mean " * progress.is_mean + self._objective.name: show_value(
                self._objective, progress.objective
            ),
            "bound": show_value(self._objective, progress.bound),
            "gap": show_gap(progress.gap),
        }
        return "   ".join(f"{name} {value}" for name, value in figures.items() if value)
