"""Reading SVG. Nothing outside the file is ever opened."""
