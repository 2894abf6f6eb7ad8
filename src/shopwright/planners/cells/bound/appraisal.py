"""Values all the layouts of a slot, nearly all of them without solving anything.

Any rates for machine time put a ceiling on a layout's earnings, and the route costs at those rates do not
depend on what demand offers. So each layout keeps the last that were good enough to dismiss it.
"""

from typing import NamedTuple

import numpy as np

from shopwright.engine.arrays import Floats, Ints
from shopwright.engine.kernels import bare_kernel
from shopwright.planners.cells.arrays import Routings
from shopwright.planners.cells.bound.earnings import Basis, Bids, Stations, margins, most_earned, quote_routes
from shopwright.planners.cells.search.routes import Trail


class Quotes(NamedTuple):
    rent: Floats  # [layout]: the price of all its machines' time; infinite until it is first quoted
    route_cost: Floats  # [layout, part]
    usual_rate: Floats  # [machine]: what the layouts solved last paid


@bare_kernel
def value_layouts(
    routings: Routings,
    bids: Bids,
    layouts: Ints,
    quotes: Quotes,
    alive: Ints,
    net: Floats,
    stations: Stations,
    basis: Basis,
    trail: Trail,
) -> None:
    """Take a ceiling on each live layout's earnings off `net`, which comes in as its cost.

    The ceiling is exact wherever the result is below both 0 and the best so far.
    """
    bar = 0.0
    for place in range(len(alive)):
        layout = alive[place]
        enough = net[place] - bar
        ceiling = quotes.rent[layout] + margins(bids, quotes.route_cost[layout])
        if ceiling >= enough:
            for cell, machine in np.ndindex(stations.time.shape):
                count = layouts[layout, cell, machine]
                stations.time[cell, machine] = count * bids.capacity[machine] if count else -1.0
                stations.rate[cell, machine] = quotes.usual_rate[machine]
            rent = quote_routes(routings, bids, stations, trail)
            if rent + margins(bids, stations.route_cost) >= enough:
                rent = most_earned(routings, bids, stations, basis, trail, enough)[1]
                for cell, machine in np.ndindex(stations.time.shape):
                    if stations.time[cell, machine] >= 0:
                        quotes.usual_rate[machine] += 0.5 * (
                            stations.rate[cell, machine] - quotes.usual_rate[machine]
                        )
            ceiling, quotes.rent[layout] = rent + margins(bids, stations.route_cost), rent
            for part in range(len(bids.between)):
                quotes.route_cost[layout, part] = stations.route_cost[part]
        net[place] -= ceiling
        bar = min(bar, net[place])
