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
        "lanes": "origin destination distance rate lead_time",
        "demand": "market part period quantity lost_cost",
        "initial_layout": "plant cell machine count",
        "initial_stock": "warehouse part quantity",
    },
    relaxes={"limits": "*"},
)
