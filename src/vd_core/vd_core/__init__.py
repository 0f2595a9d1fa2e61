"""Block contract, file schemas, vehicle description and the generic node host."""
