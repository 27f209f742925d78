"""People's logins and tokens."""
