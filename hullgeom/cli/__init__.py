"""Thin commands over the public functions. Nothing here imports a numerical library until a command runs."""
