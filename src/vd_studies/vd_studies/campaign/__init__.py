"""Control against the passive car, on many cars that nobody tuned it for."""
