"""The one place where each kind of input file is read."""
