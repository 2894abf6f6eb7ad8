"""The tables that turn one machine into a shop."""

from shopwright.risk.schema import BREAKDOWNS
from shopwright.shopfloor.schema import CAN_PAUSE, CREW, PEOPLE, calendar_column
from shopwright.tables.schema import Column, Kind, Past, Table

RATE = "money per time unit"
_JOB = ("jobs.job",)
_STEP = Column("step", Kind.NUMBER, "Steps are done in rising order. Rows with one step are alternatives.")
_MACHINE = Column(
    "machine", Kind.NAME, "The machine, or a group of which any one will do.", None, "any machine"
)
_CONDITIONS = (
    Column("wait", Kind.DURATION, "Clock time that must pass before the next step, as for drying.", 0),
    CAN_PAUSE,
    CREW,
    PEOPLE,
    Column(
        "due", Kind.MOMENT, "When this step should end.", None, "not due", past=Past.KEPT, takes_due_at=True
    ),
    Column("earliness_cost", Kind.NUMBER, "The cost of ending this step one time unit early.", 0, unit=RATE),
    Column("tardiness_cost", Kind.NUMBER, "The cost of ending it one time unit late.", 0, unit=RATE),
)

MACHINES = Table(
    "machines",
    "Without this table, the machines are those that the steps name, or else there is one.",
    (
        Column("machine", Kind.NAME, "The machine's name."),
        Column("group", Kind.NAME, "Its work centre of interchangeable machines.", None, blank="none"),
        calendar_column("machine"),
        Column(
            "initial_family",
            Kind.NAME,
            "What it is set up for at time 0.",
            None,
            blank="no first changeover",
            refers=("jobs.family", "changeovers.from", "machines.initial_family"),
            needs=("changeovers",),
        ),
        *BREAKDOWNS,
    ),
    key=("machine",),
    optional=True,
    added=True,
)

OPERATIONS = Table(
    "operations",
    "The steps of single jobs. A job with none, and no routing, is one step on any machine.",
    (
        Column("job", Kind.NAME, "The job.", refers=_JOB),
        _STEP,
        _MACHINE,
        Column("duration", Kind.DURATION, "The working time that the step takes there.", positive=True),
        *_CONDITIONS,
    ),
    key=("job", "step", "machine"),
    optional=True,
    added=True,
)

ROUTINGS = Table(
    "routings",
    "The steps of every job of a product, unless the job has operations.",
    (
        Column("product", Kind.NAME, "The product, as in `jobs`."),
        _STEP,
        _MACHINE,
        Column("unit_time", Kind.DURATION, "The working time for each piece.", 0, any_length=True),
        Column("setup", Kind.DURATION, "Working time once a job, whatever came before.", 0, any_length=True),
        *_CONDITIONS,
    ),
    key=("product", "step", "machine"),
    optional=True,
    added=True,
)

CHANGEOVERS = Table(
    "changeovers",
    "What it takes to go from one family to the next on a machine. It may be typed as a from-to grid.",
    (
        Column("machine", Kind.NAME, "The machine or group.", None, blank="every machine"),
        Column(
            "from",
            Kind.NAME,
            "The family before.",
            None,
            blank="any other family",
            refers=("jobs.family", "changeovers.from"),
        ),
        Column("to", Kind.NAME, "The family after.", refers=("jobs.family", "changeovers.to")),
        Column("time", Kind.DURATION, "The machine's working time that it takes.", 0),
        Column("cost", Kind.NUMBER, "What it costs.", 0, unit="money"),
    ),
    key=("machine", "from", "to"),
    optional=True,
    added=True,
    grid=("time", "cost"),
)

PROGRESS = Table(
    "progress",
    "The shop floor at time 0: how far each job that has begun has come.",
    (
        Column("job", Kind.NAME, "The job.", refers=_JOB),
        Column("step", Kind.NUMBER, "The step reached. Those before it are done.", None, "the job's last"),
        Column("machine", Kind.NAME, "The machine that it is on.", None, blank="the only one that can do it"),
        Column("remaining", Kind.DURATION, "The working time left of that step, or 0 if it is done."),
    ),
    key=("job", "step"),
    optional=True,
    added=True,
)
