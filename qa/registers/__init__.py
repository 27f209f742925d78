"""The registers of batches, instruments and cube sets."""
