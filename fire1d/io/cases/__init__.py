"""Case, fit and material files."""
