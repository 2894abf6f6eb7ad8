"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

TUNED = Coverage(
    honours={
        "settings": "objective preemption horizon max_makespan max_cost max_off_time",
        "jobs": "job duration due earliness_cost tardiness_cost interruption_cost wip_cost early_fee "
        "late_fee release",
        "downtime": "start end",
    },
)
