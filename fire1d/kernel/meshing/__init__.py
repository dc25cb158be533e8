"""Laying out a member: its elements, and their state at the start."""
