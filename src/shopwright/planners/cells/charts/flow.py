"""A Sankey diagram from plants through warehouses to markets."""

from collections import Counter

from shopwright.charts.chart import MUTED, PALETTE, Chart, colours
from shopwright.planners.cells.problem import Cells
from shopwright.tables.schema import Plan

_MOST_NODES = 25  # of each kind; the smallest are drawn as one
_WAREHOUSE = "#3d4856"

Node = tuple[str, str]  # its kind and its name, since a plant and a market may share a name


def flow_chart(model: Cells, tables: Plan) -> Chart:
    links = _links(model, tables)
    nodes = {
        node: number for number, node in enumerate(dict.fromkeys(node for link in links for node in link))
    }
    of_plant = colours(model.plants)

    def colour(node: Node) -> str:
        kind, name = node
        return (
            of_plant.get(name, PALETTE[0])
            if kind == "plants"
            else _WAREHOUSE
            if kind == "warehouses"
            else MUTED
        )

    trace = {
        "type": "sankey",
        "valueformat": ",",
        "valuesuffix": " units",
        "node": {
            "label": [name for _, name in nodes],
            "color": [colour(node) for node in nodes],
            "pad": 12,
            "thickness": 16,
            "line": {"width": 0},
        },
        "link": {
            "source": [nodes[source] for source, _ in links],
            "target": [nodes[target] for _, target in links],
            "value": list(links.values()),
            "color": [_see_through(colour(source)) for source, _ in links],
        },
    }
    caption = "Units of all parts over all periods, from plants on the left to markets on the right."
    tallest = max(Counter(kind for kind, _ in nodes).values())
    return Chart("From plants to markets", caption, [trace], height=max(380, 120 + 26 * tallest))


def _links(model: Cells, tables: Plan) -> Counter[tuple[Node, Node]]:
    links: Counter[tuple[Node, Node]] = Counter()
    for row in tables["shipments"]:
        source = ("warehouses" if row["origin"] in model.warehouses else "plants", row["origin"])
        target = ("warehouses" if row["destination"] in model.warehouses else "markets", row["destination"])
        links[source, target] += row["quantity"]
    for (warehouse, _), units in model.initial_stock.items():
        links[("stock", "Initial stock"), ("warehouses", warehouse)] += units
    volume: Counter[Node] = Counter()
    for (source, target), units in links.items():
        volume.update({source: units, target: units})
    shown: dict[Node, Node] = {}
    for kind in ("plants", "warehouses", "markets"):
        ranked = [node for node, _ in volume.most_common() if node[0] == kind]
        rest = ranked[_MOST_NODES - 1 :] if len(ranked) > _MOST_NODES else []
        shown |= dict.fromkeys(rest, (kind, f"{len(rest):,} other {kind}"))
    merged: Counter[tuple[Node, Node]] = Counter()
    for (source, target), units in links.items():
        merged[shown.get(source, source), shown.get(target, target)] += units
    return merged


def _see_through(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},0.35)"
