"""Roads of any shape: reading a centre line, its geometry, and the built-in ones."""
