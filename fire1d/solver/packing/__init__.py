"""A model and a method become the kernel's arrays."""
