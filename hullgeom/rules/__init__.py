"""Criteria, each with its clause."""
