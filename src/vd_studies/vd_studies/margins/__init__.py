"""How far each control loop is from instability."""
