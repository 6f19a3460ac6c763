"""Righting levers."""
