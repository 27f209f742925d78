"""The acceptance dossier."""
