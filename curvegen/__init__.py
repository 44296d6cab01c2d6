"""Derive, prove, generate and audit closed-form solvers for bridge structures."""
