"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

TUNED = Coverage(
    honours={
        "settings": "cycle_time conveyor_speed utility_cost idle_cost return_to_start lagrangian_steps "
        "colour_change_cost max_colour_run open_end",
        "stations": "station length",
        "times": "model station time",
        "demand": "model quantity order",
        "orders": "order earliest latest earliness_cost tardiness_cost",
        "rules": "option at_most window cost",
        "options": "model option",
        "colours": "model colour",
        "previous": "position model",
    },
)
