"""The files in which CAN traffic is recorded, as frames and an account of all else in them."""
