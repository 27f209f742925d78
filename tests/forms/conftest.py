from hypothesis import settings

# The same examples on every run, however slow the machine.
settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60)
settings.load_profile("repeatable")
