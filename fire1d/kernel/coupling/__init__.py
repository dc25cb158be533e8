"""A user's own physics: states, fields, and laws that read them. It adds to the equations of `physics`."""
