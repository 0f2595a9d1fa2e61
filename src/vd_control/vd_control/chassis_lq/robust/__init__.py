"""The design that scales itself to the car, and keeps it within what its tyres can do."""
