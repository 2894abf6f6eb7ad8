"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

TUNED = Coverage(
    honours={
        "settings": "supplier_limited supplier_head_start horizon repair due_at",
        "products": "product weight release deadline",
        "tasks": "product shop duration setup",
        "parts": "part holding_cost order_cost production_rate initial_stock repair_time repair_cost",
        "needs": "product shop part quantity",
        "deliveries": "part time quantity",
        "fixed_starts": "product shop start",
        "shops": "shop mtbf mttr",
        # These do nothing without shifts, or tasks that name a crew.
        "holidays": "date until calendar",
        "overtime": "calendar start end",
        "crews": "crew people calendar",
    },
    yields={
        "products": "due tardiness_cost",
        "tasks": "task after can_pause crew people",
        "parts": "lead_time min_order",
        "needs": "task",
        "fixed_starts": "task",
        "shops": "bays calendar",
        **dict.fromkeys(("shifts", "downtime", "open_orders", "progress"), "*"),
    },
    needs={"shops": "mtbf", "needs": "shop", "fixed_starts": "shop"},
)
