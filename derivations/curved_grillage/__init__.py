"""The curved grillage of Kuranishi (1961)."""
