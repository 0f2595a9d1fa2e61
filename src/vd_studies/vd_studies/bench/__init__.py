"""The measurements of `vd bench`, each beside its baseline."""
