"""Closed forms: for constant coefficients, where the roots can be written down."""
