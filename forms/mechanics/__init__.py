"""Engineering arithmetic that no one standard owns."""
