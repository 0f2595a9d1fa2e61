"""Many runs for one answer: sweeps, fits, replays, the standard tests and the benchmark."""
