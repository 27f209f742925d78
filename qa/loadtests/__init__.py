"""Load tests: what each lot needs, and the draw. The tests themselves are ordinary records."""
