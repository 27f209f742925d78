"""Load tests. A standard declares a test's schedule and criteria; its form is made from them."""
