"""Long work in the background: dossiers that are asked for, and sheets as they are signed."""
