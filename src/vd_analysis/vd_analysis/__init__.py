"""From recorded signals to metrics, verdicts and a report."""
