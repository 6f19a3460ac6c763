"""Find the offsets that look mistyped, and smooth the others."""
