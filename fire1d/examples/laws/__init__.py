"""A gallery of laws, each written with the public API alone. Each draws a plot beside where it is run."""
