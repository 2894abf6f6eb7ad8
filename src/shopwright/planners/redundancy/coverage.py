"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

_ACTIVE_SPARES = {
    "settings": "objective mixing max_cost max_weight min_reliability mission_time measure",
    "subsystems": "subsystem min_components max_components required",
    "components": "subsystem component reliability mtbf mttr cost weight min_count max_count",
}
_STANDBY = "spares switch_reliability"

TUNED = Coverage(
    honours=_ACTIVE_SPARES | {"subsystems": f"{_ACTIVE_SPARES['subsystems']} {_STANDBY}"},
    relaxes={"limits": "*"},
)
GENETIC = Coverage(honours=_ACTIVE_SPARES, yields={"subsystems": _STANDBY}, relaxes={"limits": "*"})
