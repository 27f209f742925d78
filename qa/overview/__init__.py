"""The screens that draw on every feature: Today, Project and Anchor."""
