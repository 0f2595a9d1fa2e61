"""Scenarios, launch files, runners, the recorder and the vd command."""
