"""The laboratory's forms and registers, which every standard shares."""
