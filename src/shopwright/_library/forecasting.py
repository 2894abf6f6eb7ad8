"""From a problem and a plan to a simulator, and from its runs to figures."""

from datetime import timedelta

from shopwright._library.presenting import date_of, tidy
from shopwright._library.problem import Problem
from shopwright.engine.arrays import Floats
from shopwright.records.forecast import Forecast
from shopwright.risk.simulator import Simulator
from shopwright.risk.tally import Tally, mean_and_error
from shopwright.risk.uncertainty import Uncertainty
from shopwright.tables.dates import Calendar
from shopwright.tables.faults import Fault, InputError
from shopwright.tables.schema import Kind, Plan, Row

NOTHING_UNCERTAIN = "Nothing is uncertain, so every run goes as planned. Add rows to the table uncertainty."


def ensure_simulable(problem: Problem) -> None:
    if problem._planner.risk is None:
        raise InputError(
            f"A {problem.kind} plan cannot be simulated: nothing in it is carried out over time."
        )


def simulator_of(problem: Problem, plan: Plan, seed: int) -> Simulator:
    verdict = problem._planner.check(problem._model, plan)
    if not verdict.feasible:
        raise InputError(
            Fault(f"The plan cannot be simulated, since it breaks a rule: {each}")
            for each in verdict.violations
        )
    uncertainty = Uncertainty(problem._tables, problem._uncertain)
    return Simulator(problem._planner, problem._model, plan, uncertainty, seed, verdict)


def forecast_of(problem: Problem, tally: Tally) -> Forecast:
    simulator, execution = tally.simulator, tally.simulator.execution
    on_time, calendar = tally.on_time(), problem._tables.calendar
    if calendar is not None:
        kind = Kind.PERIOD if execution.in_periods else Kind.MOMENT
        for row in on_time:
            late = row["p90"] if execution.in_periods else _to_minute(row["p90"], calendar)
            row |= {
                "p90_date": date_of(late, kind, calendar),
                "due_date": date_of(row["due"], kind, calendar),
            }
    return Forecast(
        problem,
        tally.runs,
        tidy(simulator.verdict.objective),
        tally.objective(),
        on_time,
        tally.drivers(problem._goal.sign),
        tally.costs(),
        tally.histogram(),
        simulator.seed,
        execution.in_periods,
        tally.done < tally.total,
        [*execution.notices, *[NOTHING_UNCERTAIN] * (not problem._uncertain)],
        list(zip(execution.bars, tally.ranges(), strict=False)),
    )


def paired_change(values: Floats, base: Floats) -> Row:
    """Run by run on the same draws, which is much surer than the difference of two separate means."""
    runs = min(len(values), len(base))
    return {name: tidy(value) for name, value in mean_and_error(values[:runs] - base[:runs]).items()}


def _to_minute(time: float | None, calendar: Calendar) -> float | None:
    """Upwards, since nobody promises seconds."""
    try:
        date = calendar.date(time or 0) + timedelta(seconds=59.5)
        return time and calendar.moment(date.replace(second=0, microsecond=0))
    except (OverflowError, ValueError):
        return None
