"""The tables of a just-in-time problem and of its plan."""

from shopwright.planners.jit.shop.schema import CHANGEOVERS, MACHINES, OPERATIONS, PROGRESS, RATE, ROUTINGS
from shopwright.risk.schema import UNCERTAINTY
from shopwright.shopfloor.schema import CREWS, HOLIDAYS, OVERTIME, SHIFTS
from shopwright.tables.schema import DUE_AT, Column, Kind, Past, Schema, Table

MEASURES = ("makespan", "cost", "off_time")

_SETTINGS = (
    Column(
        "objective",
        Kind.CHOICE,
        "What to make least, or front for every best trade-off between the three.",
        "cost",
        choices=("cost", "makespan", "off_time", "front"),
    ),
    Column(
        "preemption",
        Kind.FLAG,
        "Whether a job may be interrupted and resumed.",
        None,
        blank="no with shifts, several machines, steps or changeovers; otherwise yes",
    ),
    Column(
        "horizon",
        Kind.MOMENT,
        "No machine is available after this time.",
        None,
        blank="no limit",
    ),
    Column("max_makespan", Kind.MOMENT, "The last job ends by this time.", None, blank="no cap"),
    Column("max_cost", Kind.NUMBER, "The plan costs at most this.", None, blank="no cap", unit="money"),
    Column(
        "max_off_time", Kind.WHOLE, "At most this many jobs end early or late.", None, "no cap", unit="jobs"
    ),
    DUE_AT,
)

_SHOP = ("routings", "operations", "machines")

_JOBS = Table(
    "jobs",
    "The orders to plan.",
    (
        Column("job", Kind.NAME, "The job's name."),
        Column(
            "duration",
            Kind.DURATION,
            "The machine time that the job needs.",
            None,
            blank="that of its operations or routing",
            positive=True,
        ),
        Column(
            "due",
            Kind.MOMENT,
            "When the job should end: neither sooner nor later.",
            None,
            blank="never early or late",
            past=Past.KEPT,
            takes_due_at=True,
        ),
        Column("earliness_cost", Kind.NUMBER, "The cost of ending one time unit early.", 0, unit=RATE),
        Column("tardiness_cost", Kind.NUMBER, "The cost of ending one time unit late.", 0, unit=RATE),
        Column("interruption_cost", Kind.NUMBER, "The cost of each stop and restart.", 0, unit="money"),
        Column("wip_cost", Kind.NUMBER, "The cost of lying half done for one time unit.", 0, unit=RATE),
        Column("early_fee", Kind.NUMBER, "Paid once if the job ends early at all.", 0, unit="money"),
        Column("late_fee", Kind.NUMBER, "Paid once if the job ends late at all.", 0, unit="money"),
        Column("release", Kind.MOMENT, "The job cannot start before this time.", 0, past=Past.MOVED),
        Column(
            "deadline",
            Kind.MOMENT,
            "The job must end by this time.",
            None,
            blank="none",
            past=Past.KEPT,
            takes_due_at=True,
            added=True,
        ),
        Column(
            "after",
            Kind.NAMES,
            "Jobs that must end before this one starts, as for an assembly.",
            (),
            refers=("jobs.job",),
            added=True,
        ),
        Column(
            "family",
            Kind.NAME,
            "What a machine must be set up for.",
            None,
            blank="no changeovers",
            added=True,
            needs=("changeovers",),
        ),
        Column(
            "product",
            Kind.NAME,
            "Whose routing the job follows.",
            None,
            blank="none",
            added=True,
            needs=_SHOP,
        ),
        Column(
            "quantity",
            Kind.NUMBER,
            "How many pieces it makes.",
            None,
            blank="1",
            positive=True,
            added=True,
            needs=_SHOP,
        ),
    ),
    key=("job",),
)

_DOWNTIME = Table(
    "downtime",
    "Hard stops. Work cannot span one, unless it may be interrupted.",
    (
        Column("start", Kind.MOMENT, "When the machine stops."),
        Column("end", Kind.MOMENT, "When it can work again."),
        Column("machine", Kind.NAME, "The machine or group.", None, blank="all", added=True, needs=_SHOP),
    ),
    optional=True,
    span=("start", "end"),
)

_SCHEDULE = Table(
    "schedule",
    "One row for each step of a job, or each piece of an interrupted one. Pieces that touch count as one.",
    (
        Column("job", Kind.NAME, "The job that the machine works on.", refers=("jobs.job",)),
        Column(
            "step",
            Kind.NUMBER,
            "The step, with operations or routings.",
            None,
            blank="its only one",
            added=True,
        ),
        Column(
            "machine",
            Kind.NAME,
            "The machine, where they have names.",
            None,
            blank="the only one that can do it",
            added=True,
        ),
        Column("start", Kind.MOMENT, "When the work starts, after any changeover."),
        Column("end", Kind.MOMENT, "When it ends."),
    ),
    key=("job", "start"),
    added_key=("job", "step"),
    clock="start",
    span=("start", "end"),
)

_TABLES = (
    _JOBS,
    _DOWNTIME,
    MACHINES,
    OPERATIONS,
    ROUTINGS,
    CHANGEOVERS,
    SHIFTS,
    HOLIDAYS,
    OVERTIME,
    CREWS,
    PROGRESS,
    UNCERTAINTY,
)

SCHEMA = Schema("jit", _SETTINGS, _TABLES, (_SCHEDULE,), stepped=True, handed_out=("dispatch",))
