"""A sheet as a grid of cells, and the numbers and dates that they hold."""
