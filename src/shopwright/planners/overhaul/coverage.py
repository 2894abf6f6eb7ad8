"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

TUNED = Coverage(
    honours={
        "settings": "supplier_limited supplier_head_start horizon repair",
        "products": "product weight release deadline",
        "tasks": "product shop duration setup",
        "parts": "part holding_cost order_cost production_rate initial_stock repair_time repair_cost",
        "needs": "product shop part quantity",
        "deliveries": "part time quantity",
        "fixed_starts": "product shop start",
    },
)
