"""The tables of a just-in-time problem and of its plan."""

from shopwright.tables.schema import Column, Kind, Past, Schema, Table

MEASURES = ("makespan", "cost", "off_time")

_SETTINGS = (
    Column(
        "objective",
        Kind.CHOICE,
        "What to make least, or front for every best trade-off between the three.",
        "cost",
        choices=("cost", "makespan", "off_time", "front"),
    ),
    Column("preemption", Kind.FLAG, "Whether a job may be interrupted and resumed.", True),
    Column(
        "horizon",
        Kind.MOMENT,
        "The machine is not available after this time.",
        None,
        blank="room for all work after the latest due or release time",
    ),
    Column("max_makespan", Kind.MOMENT, "The last job ends by this time.", None, blank="no cap"),
    Column("max_cost", Kind.NUMBER, "The plan costs at most this.", None, blank="no cap", unit="money"),
    Column(
        "max_off_time", Kind.WHOLE, "At most this many jobs end early or late.", None, "no cap", unit="jobs"
    ),
)

_RATE = "money per time unit"

_JOBS = Table(
    "jobs",
    "The work that the machine has to do.",
    (
        Column("job", Kind.NAME, "The job's name."),
        Column("duration", Kind.DURATION, "The machine time that the job needs.", positive=True),
        Column("due", Kind.MOMENT, "When the job should end: neither sooner nor later.", past=Past.KEPT),
        Column("earliness_cost", Kind.NUMBER, "The cost of ending one time unit early.", 0, unit=_RATE),
        Column("tardiness_cost", Kind.NUMBER, "The cost of ending one time unit late.", 0, unit=_RATE),
        Column("interruption_cost", Kind.NUMBER, "The cost of each stop and restart.", 0, unit="money"),
        Column("wip_cost", Kind.NUMBER, "The cost of lying half done for one time unit.", 0, unit=_RATE),
        Column("early_fee", Kind.NUMBER, "Paid once if the job ends early at all.", 0, unit="money"),
        Column("late_fee", Kind.NUMBER, "Paid once if the job ends late at all.", 0, unit="money"),
        Column("release", Kind.MOMENT, "The job cannot start before this time.", 0, past=Past.MOVED),
    ),
    key=("job",),
)

_DOWNTIME = Table(
    "downtime",
    "When the machine cannot work. A job that spans such a stop is interrupted.",
    (
        Column("start", Kind.MOMENT, "When the machine stops."),
        Column("end", Kind.MOMENT, "When it can work again."),
    ),
    optional=True,
    span=("start", "end"),
)

_SCHEDULE = Table(
    "schedule",
    "One row for each piece of a job. Pieces of a job that touch count as one.",
    (
        Column("job", Kind.NAME, "The job that the machine works on.", refers=("jobs.job",)),
        Column("start", Kind.MOMENT, "When the piece starts."),
        Column("end", Kind.MOMENT, "When the piece ends."),
    ),
    key=("job", "start"),
    clock="start",
    span=("start", "end"),
)

SCHEMA = Schema("jit", _SETTINGS, (_JOBS, _DOWNTIME), (_SCHEDULE,), stepped=True)
