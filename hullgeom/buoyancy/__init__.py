"""Hydrostatics and Bonjean curves, and the compiled kernels that they rest on."""
