"""The jinja templates of the generated modules."""
