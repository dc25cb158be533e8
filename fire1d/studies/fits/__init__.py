"""Parameters from measured temperatures."""
