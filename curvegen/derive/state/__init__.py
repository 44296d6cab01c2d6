"""The state form y′ = A·y, to which any linear problem along a line reduces."""
