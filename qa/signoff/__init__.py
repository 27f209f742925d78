"""Rating, signing, sending back and voiding."""
