"""What a person reads of a result: the page, its plots and comparisons."""
