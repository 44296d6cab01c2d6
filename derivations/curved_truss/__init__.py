"""The curved trusses of Murakami & Aida (1969)."""
