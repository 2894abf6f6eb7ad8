"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

TUNED = Coverage(
    honours={
        "settings": "periods max_early cycle_time conveyor_speed utility_cost idle_cost return_to_start",
        "models": "model regular_cost overtime_cost subcontract_cost initial_stock holding_cost",
        "stations": "station period regular_capacity overtime_capacity subcontract_capacity length",
        "times": "model station time overtime_time subcontract_time",
        "orders": "order period priority accepts_surcharge accepts_late max_late whole committed max_work "
        "earliest latest earliness_cost tardiness_cost",
        "lines": "order model quantity price late_price late_cost surcharge lost_cost",
        "materials": "material cost holding_cost",
        "usage": "model material quantity",
        "receipts": "material period quantity",
        "rules": "option at_most window cost",
        "options": "model option",
    },
    relaxes={"limits": "*"},
)
