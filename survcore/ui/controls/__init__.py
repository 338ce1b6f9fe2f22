"""The controls of each page."""
