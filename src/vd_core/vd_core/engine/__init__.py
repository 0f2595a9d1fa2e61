"""What turns blocks into running code: the compiler, their memory and their wiring."""
