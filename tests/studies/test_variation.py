import pytest

import shopwright
from shopwright.studies.variation import parse_variation
from tests.problems import printers, pumps


def varied(spec, data=None):
    problem = shopwright.read(data or printers())
    variation, values = parse_variation(spec, problem._tables), []
    for level in variation.levels:
        changed = problem.to_dict()
        variation.apply(changed, level)
        rows = [changed["settings"]] if variation.table == "settings" else changed[variation.table]
        values.append([row.get(variation.column.name) for row in rows])
    return values


@pytest.mark.parametrize(
    ("spec", "values"),
    [
        ("periods.capacity=-20%,0%,+20%", [[80, 80], [100, 100], [120, 120]]),
        ("Periods.Capacity=50,blank", [[50, 50], [None, None]]),
        ("periods.capacity=x0.9..x1.1:0.1", [[90, 90], [100, 100], [110, 110]]),
        ("periods.capacity=-10%..10%", [[value] * 2 for value in (90, 95, 100, 105, 110)]),
        ("periods.capacity=120:100:20", [[120, 120], [100, 100]]),
        ("periods[period=2].capacity=7", [[100, 7]]),
        ("periods.capacity[period=1..1]=7", [[7, 100]]),
        ("items[item=Drum|shell].holding_cost=3", [[0, 3, 3]]),
        ("items.purchase_cost=+10%", [[22, None, None]]),
        ("demand[item=drum,period=2].quantity=1..2", [[5, 1], [5, 2]]),
        ("settings.partial=yes,no", [[True], [False]]),
    ],
)
def test_values_ranges_and_chosen_rows(spec, values):
    assert varied(spec) == values


@pytest.mark.parametrize(
    ("spec", "words"),
    [
        ("capacity=1,2", "TABLE.COLUMN=VALUES"),
        ("period.capacity=1", "Did you mean periods"),
        ("periods.capcity=1", "Did you mean capacity"),
        ("items[item=drun].holding_cost=1", "Did you mean drum"),
        ("periods[period=9].capacity=1", "no such rows"),
        ("items.disposal_cost=+5%", "changes nothing"),
        ("periods.capacity=much%", "not a usable number"),
        ("periods.capacity=1..5:0", "must have 2 to"),
        ("periods.capacity=1,,2", "is missing"),
    ],
)
def test_a_variation_that_cannot_be_meant_is_refused(spec, words):
    with pytest.raises(shopwright.InputError, match=words):
        varied(spec)


def test_a_percentage_of_a_probability_needs_a_sign():
    with pytest.raises(shopwright.InputError, match=r"0\.95"):
        varied("components.reliability=95%", pumps())
    assert varied("components.reliability=+10%", pumps()) == [[0.99]]
