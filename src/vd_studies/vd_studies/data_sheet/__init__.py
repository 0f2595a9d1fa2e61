"""What a vehicle's keys come to on paper."""
