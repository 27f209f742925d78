"""The one record mechanism: revisions, signatures, and the states that follow from them."""
