"""Filling in a record: the form page, and the routes through which tablets and instruments save."""
