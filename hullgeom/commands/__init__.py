"""Each command, declared once. The command line and a batch are both built from these declarations."""
