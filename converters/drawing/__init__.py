"""Reading a flat lines plan: find its views, and give each curve its place in the ship."""
