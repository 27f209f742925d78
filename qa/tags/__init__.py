"""QR tags."""
