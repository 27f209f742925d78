"""Records laid out as printed sheets."""
