"""The lines plan: the hull's curves, laid out on a sheet, and written in several formats."""
