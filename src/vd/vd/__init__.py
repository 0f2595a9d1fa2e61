"""The Python API: run, analyse and sweep scenarios from a notebook or a test."""
