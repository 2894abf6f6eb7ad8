"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

_WORK = "cost time setup_cost setup_time centre lead_time"

TUNED = Coverage(
    honours={
        "settings": "partial capacity residual_holding_cost residual_disposal_cost",
        "items": "item holding_cost purchase_cost initial_stock disposal_cost purchase_limit lead_time "
        "backorder_cost lost_sale_cost",
        "structure": f"parent child quantity good_share after {_WORK}",
        "modes": f"mode input {_WORK}",
        "yields": "mode item quantity good_share",
        "demand": "item period quantity",
        "periods": "period capacity",
        "centres": "centre period capacity overtime overtime_cost",
        "returns": "item period quantity",
        "limits": "limit table where times per at_least at_most cost",
    },
)
