"""The simulated tyres. The brush model is in vd_core, since controllers use it too."""
