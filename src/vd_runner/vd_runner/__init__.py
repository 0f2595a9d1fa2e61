"""One run: its scenario, the direct loop, its processes, the recorder and the run folder."""
