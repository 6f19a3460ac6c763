"""Drawing a lines plan, and writing a sheet that is marked with its roles."""
