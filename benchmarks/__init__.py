"""The ratios of docs/performance.md, all measured in one run: `make bench`."""
