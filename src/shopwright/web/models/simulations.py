"""How a plan fares under uncertainty."""

from pydantic import ConfigDict

from shopwright.web.models.common import Reply, Rows


class Simulation(Reply):
    """The object of `shopwright simulate --json`."""

    model_config = ConfigDict(extra="allow")

    format: int
    problem: str
    runs: int
    planned: float
    objective: dict[str, float]
    on_time: Rows
    drivers: Rows
    interrupted: bool
    notices: list[str]
