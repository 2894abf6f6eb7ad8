"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

TUNED = Coverage(
    honours={
        "settings": "objective preemption horizon max_makespan max_cost max_off_time due_at",
        "jobs": "job duration due earliness_cost tardiness_cost interruption_cost wip_cost early_fee "
        "late_fee release",
        "downtime": "start end",
        # These do nothing without shifts or operations.
        "holidays": "date until calendar",
        "overtime": "calendar start end",
        "crews": "crew people calendar",
    },
    yields={
        "jobs": "deadline after family product quantity",
        "downtime": "machine",
        **dict.fromkeys(("machines", "operations", "routings", "changeovers", "shifts", "progress"), "*"),
    },
    needs={"jobs": "duration due"},
)
