"""Stepping under a host program's clock."""
