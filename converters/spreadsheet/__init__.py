"""Spreadsheets: their cells and numbers, and lists of weights and of members."""
