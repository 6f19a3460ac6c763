"""Righting levers, flooding and longitudinal strength."""
