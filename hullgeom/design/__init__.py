"""Concept design: new hulls from a parent, and empirical estimates of size, weight and resistance."""
