"""Made-up projects, built through the real operations."""
