"""New hulls from a parent: scaled, lengthened, or with their sections shifted."""
