"""One module for each subcommand of `vd`, with `add_arguments` and `main`."""
