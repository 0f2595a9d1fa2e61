"""Physics that plants, controllers and analyses share, and the built-in vehicles."""
