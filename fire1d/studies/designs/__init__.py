"""The thickness that a layer needs, and the sections that it protects."""
