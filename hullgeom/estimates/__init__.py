"""Empirical formulas for concept design. Each result says that it is an estimate."""
