"""Projects, their members, and the tree of things that records are about."""
