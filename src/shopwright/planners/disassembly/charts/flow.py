"""The product structure as the plan uses it."""

from shopwright.charts.chart import PALETTE, Chart
from shopwright.planners.disassembly.charts.labels import shortened
from shopwright.planners.disassembly.model import Disassembly, Mode
from shopwright.tables.schema import Plan
from shopwright.tables.wording import show_number

_MOST_MODES = 45
_PASSING = PALETTE[11]  # derived residuals on the way: their long names would cover each other
_BOUGHT, _BETWEEN, _WANTED, _SPARE = PALETTE[0], PALETTE[1], PALETTE[2], PALETTE[7]


def flow_chart(model: Disassembly, tables: Plan) -> Chart | None:
    runs = {row["mode"]: row["runs"] for row in tables["modes_used"] if model.modes[row["mode"]].yields}
    if not runs:
        return None
    busiest = set(sorted(runs, key=lambda name: -runs[name])[:_MOST_MODES])
    modes = [model.modes[name] for name in runs if name in busiest]
    links = [(mode, item) for mode in modes for item in mode.yields]
    nodes = list(dict.fromkeys(name for mode, item in links for name in (mode.input, item)))
    place, colour = {name: index for index, name in enumerate(nodes)}, _colours(model, modes, nodes)
    trace = {
        "type": "sankey",
        "node": {
            "label": ["" if colour[name] == _PASSING else shortened(name, 44) for name in nodes],
            "customdata": nodes,
            "color": [colour[name] for name in nodes],
            "pad": 16,
            "thickness": 12,
            "line": {"width": 0},
            "hovertemplate": "%{customdata}<extra></extra>",
        },
        "link": {
            "source": [place[mode.input] for mode, _ in links],
            "target": [place[item] for _, item in links],
            "value": [runs[mode.name] for mode, _ in links],
            "color": [_faded(colour[item]) for _, item in links],
            "customdata": [
                f"{mode.name}\n{runs[mode.name]:,} runs give "
                f"{show_number(runs[mode.name] * mode.usable.get(item, 0))} × {item}"
                for mode, item in links
            ],
            "hovertemplate": "%{customdata}<extra></extra>",
        },
        "textfont": {"size": 11},
    }
    caption = (
        "Each band is a mode in use, as wide as its runs. Blue items are the products, orange ones are taken "
        "further apart, green ones are in demand and grey ones are left over."
    )
    if _PASSING in colour.values():
        caption += " The unnamed steps are residuals; point at one for its name."
    if len(modes) < len(runs):
        caption += f" These are the {len(modes)} busiest of {len(runs):,} modes in use."
    return Chart("How the products come apart", caption, [trace], height=min(760, 260 + 12 * len(nodes)))


def _colours(model: Disassembly, modes: list[Mode], nodes: list[str]) -> dict[str, str]:
    wanted, inputs = {item for item, _ in model.demand}, {mode.input for mode in modes}
    yielded = {item for mode in model.modes.values() for item in mode.yields}

    def colour(name: str) -> str:
        if name in wanted or name not in inputs:
            return _WANTED if name in wanted else _SPARE
        return _PASSING if model.items[name].residual_of else _BETWEEN if name in yielded else _BOUGHT

    return {name: colour(name) for name in nodes}


def _faded(colour: str) -> str:
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},0.28)"
