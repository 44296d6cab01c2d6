"""The haunched continuous beam of Yokomichi & Kurosaki."""
