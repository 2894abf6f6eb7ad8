from shopwright.charts.chart import PALETTE, Chart
from shopwright.report.words import label, show_amount


def cost_chart(costs: dict[str, float]) -> Chart:
    lines = sorted((line for line in costs if costs[line]), key=lambda line: -abs(costs[line]))
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": [label(line) for line in lines],
        "x": [costs[line] for line in lines],
        "text": [show_amount(costs[line]) for line in lines],
        "textposition": "auto",
        "hoverinfo": "y+text",
        "marker": {"color": [PALETTE[0] if costs[line] > 0 else PALETTE[1] for line in lines]},
    }
    layout = {"yaxis": {"type": "category", "autorange": "reversed"}}
    return Chart(
        "Line by line", "Every line that is not zero, largest first.", [bars], layout, 80 + 32 * len(lines)
    )
