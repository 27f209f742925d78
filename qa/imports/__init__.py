"""Taking in a site's tables: one reader, one preview, and an importer for each kind."""
