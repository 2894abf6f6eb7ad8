"""How parts are had, which the settings say alike for single shops and for depots."""

from shopwright.tables.parsed import Tables


class SupplyTerms:
    tables: Tables

    @property
    def policy(self) -> str:
        return self.tables.settings["repair"]

    @property
    def orders_fixed(self) -> bool:
        return bool(self.tables["deliveries"])

    @property
    def supplier_limited(self) -> bool:
        """Agreed deliveries are taken as they are, whatever the supplier's rates."""
        return self.tables.settings["supplier_limited"] and not self.orders_fixed
