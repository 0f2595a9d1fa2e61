"""A search for the parameters with which several scenarios pass, on cars that differ."""
