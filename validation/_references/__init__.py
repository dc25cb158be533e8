"""Answers worked out from the equations with SciPy. They take only the numbers from a model, and none of its code."""
