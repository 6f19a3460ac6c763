"""The intact stability criteria."""
