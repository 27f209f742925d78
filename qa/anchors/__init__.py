"""Anchors, their types, their designs and limits, and the schedule that they come from."""
