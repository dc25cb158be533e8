"""Whole jobs, from input files to output files. Each command is one call of these."""
