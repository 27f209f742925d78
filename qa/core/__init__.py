"""What every feature stands on: the data folder, the database, languages, pages and printing."""
