"""How other tools fit by default, and why one of them gave another number."""
