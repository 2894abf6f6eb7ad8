"""What the tuned methods know."""

from shopwright.engine.coverage import Coverage

TUNED = Coverage(
    honours={
        "settings": "max_storage_periods max_warehouses warehouse_budget",
        "cells": "plant cell min_machines max_machines",
        "machines": "plant machine period available capacity upkeep_cost operating_cost install_cost "
        "removal_cost split_cost",
        "routings": "plant part step machine time",
        "parts": "plant part period intercell_cost intracell_cost outsource_cost",
        "materials": "plant part supplier cost",
        "warehouses": "warehouse opening_cost capacity",
        "storage": "warehouse part period holding_cost",
        "lanes": "origin destination distance rate",
        "demand": "market part period quantity",
        "initial_layout": "plant cell machine count",
    },
    yields={"lanes": "lead_time", "demand": "lost_cost", "initial_stock": "*"},
    relaxes={"limits": "*"},
)
