"""Lines plans: reading those of others, and drawing our own."""
