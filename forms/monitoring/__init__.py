"""Load monitoring: the cells, what each standard asks, and what a series of readings shows."""
