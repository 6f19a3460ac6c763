"""The table that gives the prices and the voyage, for `cost`."""

from hullgeom.ship.schema.values import Table


class CostTable(Table):
    """For the estimate of the cost."""
