"""The rows of the arrays that the kernel works on. This folder alone of the kernel does not load Numba.

Temperatures are in °C and all else is SI. Energies, flows and volumes are per unit area of the original front face.
A field that holds the place of a row in another array says which array, as in `→ laws`.
"""
