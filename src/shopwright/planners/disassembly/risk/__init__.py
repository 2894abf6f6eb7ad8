"""How a plan fares when demand, returns and good shares differ, and the plan that fares best."""
