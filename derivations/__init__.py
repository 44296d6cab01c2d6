"""The built-in derivations: one package a structure."""
