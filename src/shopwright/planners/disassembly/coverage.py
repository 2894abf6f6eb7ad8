"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

TUNED = Coverage(
    honours={
        "settings": "partial capacity residual_holding_cost residual_disposal_cost",
        "items": "item holding_cost purchase_cost initial_stock disposal_cost purchase_limit",
        "structure": "parent child quantity cost time setup_cost setup_time after",
        "modes": "mode input cost time setup_cost setup_time",
        "yields": "mode item quantity",
        "demand": "item period quantity",
        "periods": "period capacity",
    },
    yields={
        "items": "lead_time backorder_cost lost_sale_cost",
        "structure": "good_share centre lead_time",
        "modes": "centre lead_time",
        "yields": "good_share",
        "centres": "*",
        "returns": "*",
    },
    relaxes={"limits": "*"},
)
