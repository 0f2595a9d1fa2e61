"""Other people's recordings as the suite's signals: formats, names, maps, clocks and checks."""
