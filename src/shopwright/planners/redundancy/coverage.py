"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

TUNED = Coverage(
    honours={
        "settings": "objective mixing max_cost max_weight min_reliability",
        "subsystems": "subsystem min_components max_components required",
        "components": "subsystem component reliability cost weight min_count max_count",
    },
    relaxes={"limits": "*"},
)
