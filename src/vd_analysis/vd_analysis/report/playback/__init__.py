"""A run as seen from above: each car's track, the scenery, and both as data for the page."""
