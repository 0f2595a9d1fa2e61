"""Many direct runs of one scenario."""
