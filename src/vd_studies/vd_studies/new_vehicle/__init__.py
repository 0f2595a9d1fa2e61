"""A vehicle file from the few numbers that a maker publishes."""
