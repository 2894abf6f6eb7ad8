"""What business systems call our tables and columns. These only steer a proposal."""

_ORDER = "order, order number, auftrag, سفارش, شماره سفارش"
_PRODUCT = "product, item, article, material, part, sku, artikel, محصول, کالا"
_WORK_CENTRE = "machine, work center, resource, workstation, equipment, arbeitsplatz, maschine, ماشین, دستگاه"
_DURATION = (
    "duration, run time, processing time, operation time, work, hours, minutes, time, dauer, مدت, زمان"
)
_DUE = (
    "due, due date, delivery date, required date, need by, promised, ship date, requested, "
    "liefertermin, termin, تاریخ تحویل, موعد"
)
_QUANTITY = "quantity, amount, units, pieces, menge, anzahl, تعداد, مقدار"

# By "table.column" where a name means something else in one table.
COLUMNS = {
    "jobs.product": _PRODUCT,
    "routings.product": _PRODUCT,
    "job": f"work order, production order, shop order, wo, mo, batch, lot, task, aufnr, {_ORDER}, کار",
    "order": f"sales order, customer order, so, document, vbeln, {_ORDER}",
    "product": f"{_PRODUCT}, asset, serial, unit, engine, work order, job, order",
    "item": f"{_PRODUCT}, component, matnr",
    "part": f"{_PRODUCT}, spare, component, matnr, قطعه",
    "model": f"{_PRODUCT}, variant, type, مدل",
    "material": "raw material, component, item, part",
    "component": "part, option, item, model, type",
    "subsystem": "system, stage, assembly, function",
    "parent": "assembly, parent item, parent part",
    "child": "component, child item, child part",
    "machine": f"{_WORK_CENTRE}, arbpl",
    "shop": f"department, workshop, area, {_WORK_CENTRE}",
    "station": f"{_WORK_CENTRE}, ایستگاه",
    "step": "operation, sequence, operation sequence, vorgang, vornr, مرحله",
    "plant": "site, factory, werk",
    "market": "customer, region",
    "origin": "from, source",
    "destination": "to",
    "supplier": "vendor",
    "crew": "team, labour, skill",
    "people": "operators, workers, headcount",
    "calendar": "shift pattern, shift",
    "family": "setup group, setup family",
    "after": "predecessor, predecessors, depends on",
    "colour": "color, paint",
    "duration": f"{_DURATION}, bearbeitungszeit",
    "time": _DURATION,
    "unit_time": "run time, processing time, time per piece, cycle time, piece time",
    "setup": "setup time, rustzeit",
    "wait": "queue time, move time, lag",
    "due": f"{_DUE}, finish date, deadline",
    "deadline": f"latest finish, {_DUE}",
    "period": f"week, month, date, bucket, {_DUE}, تاریخ",
    "release": "release date, earliest start, available from, arrival, ready, start date",
    "start": "from, begin, شروع",
    "end": "to, until, finish, پایان",
    "date": "day, holiday, تاریخ",
    "quantity": f"{_QUANTITY}, demand, order quantity, quantity per",
    "initial_stock": "stock, on hand, inventory, opening stock, bestand, موجودی",
    "holding_cost": "carrying cost, storage cost, inventory cost",
    "purchase_cost": "price, purchase price, unit cost, buy price",
    "regular_cost": "unit cost, cost, standard cost",
    "tardiness_cost": "late cost, lateness cost, penalty, late penalty, delay cost, جریمه, جریمه تاخیر",
    "earliness_cost": "early cost, early penalty, holding cost",
    "price": "unit price, sales price, preis, قیمت",
    "cost": "price, unit cost, unit price",
    "weight": "priority, importance, mass",
    "capacity": "available hours, available time",
    "regular_capacity": "capacity, available hours",
}

TABLES = {
    "jobs": "orders, work orders, production orders, auftrage, سفارشها",
    "operations": "steps, routing, order operations, vorgange",
    "routings": "routing, process plans",
    "machines": "work centers, resources, equipment",
    "downtime": "maintenance, outages, stops",
    "changeovers": "setups, setup matrix",
    "items": "parts, materials, articles, item master, stock, inventory",
    "structure": "bom, bill of materials",
    "demand": "forecast, orders, requirements, sales",
    "orders": "sales orders, order headers",
    "lines": "order lines, order items, positions",
    "models": "products, items, articles",
    "products": "assets, orders, units",
    "tasks": "operations, work",
    "parts": "spares, items",
    "receipts": "purchase orders, deliveries",
    "deliveries": "purchase orders, receipts",
}

SPELT_OUT = {
    "qty": "quantity",
    "pcs": "pieces",
    "hrs": "hours",
    "mins": "minutes",
    "min": "minutes",
    "op": "operation",
    "oper": "operation",
    "ops": "operations",
    "seq": "sequence",
    "wc": "work center",
    "centre": "center",
    "centres": "centers",
    "ctr": "center",
    "dt": "date",
    "deliv": "delivery",
    "req": "required",
    "ord": "order",
    "proc": "processing",
    "dur": "duration",
    "mach": "machine",
}

# Words that say nothing about what a column holds.
FILLERS = {
    "no",
    "nr",
    "num",
    "number",
    "id",
    "code",
    "name",
    "ref",
    "key",
    "planned",
    "std",
    "standard",
    "the",
}
