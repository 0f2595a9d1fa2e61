"""The numbers of standard tests, which the driver and the analyses share."""
