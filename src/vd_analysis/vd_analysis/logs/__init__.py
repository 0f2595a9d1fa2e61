"""Other people's recordings as the suite's signals: CSV logs, and maps of their names."""
