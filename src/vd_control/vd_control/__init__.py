"""Vehicle motion controllers."""
