"""What turns and brakes the wheels."""
