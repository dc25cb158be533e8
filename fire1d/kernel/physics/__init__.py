"""The balance of heat at each node, and its derivatives: the equations of docs/theory.md."""
