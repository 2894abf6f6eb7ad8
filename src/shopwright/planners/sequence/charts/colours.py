"""The batches of one colour that the paint shop sees."""

from shopwright.charts.chart import MUTED, Chart
from shopwright.charts.gantt import Bar, bar_trace
from shopwright.planners.sequence.check import Batch, batches
from shopwright.planners.sequence.problem import Sequence
from shopwright.tables.schema import Row
from shopwright.tables.wording import counted

_MOST_BATCHES, _MOST_LANES = 2_000, 40


def colours_chart(problem: Sequence, units: list[Row]) -> Chart:
    every = batches(problem, units)
    lanes = list(dict.fromkeys(batch.colour for batch in every[:_MOST_BATCHES]))[:_MOST_LANES]
    shown = [batch for batch in every[:_MOST_BATCHES] if batch.colour in lanes]
    bars = [_bar(batch) for batch in shown]
    layout = {
        "barmode": "overlay",
        "showlegend": False,
        "uniformtext": {"minsize": 9, "mode": "hide"},
        "xaxis": {"title": {"text": "Position"}, "zeroline": False},
        "yaxis": {"type": "category", "autorange": "reversed"},
    }
    caption = (
        "Each bar is a run of one colour, with its length. Every step to another row is a colour change."
    )
    if shown[0].carried:
        caption += " The first run began yesterday."
    if len(shown) < len(every):
        caption += f" Shown: {len(shown):,} of {len(every):,} runs."
    return Chart("Colour batches", caption, [bar_trace("Runs", bars, None)], layout, 110 + 28 * len(lanes))


def _bar(batch: Batch) -> Bar:
    """All are grey, since any other colour could contradict the name of its row."""
    name, length = batch.colour or "No colour", batch.units + batch.carried
    hover = f"{name}: {counted(batch.units, 'unit')} from position {batch.first:,}"
    start = batch.first - batch.carried - 0.5
    return Bar(name, start, start + length, MUTED, str(length), hover)
