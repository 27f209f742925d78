"""The tablet as an app: taking a division offline, scanning, and connecting."""
