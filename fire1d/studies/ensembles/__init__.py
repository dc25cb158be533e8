"""One model solved for many sets of values."""
