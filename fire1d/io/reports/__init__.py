"""What was found, as CSV, as JSON and as text."""
