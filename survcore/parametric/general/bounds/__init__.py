"""The kinds of confidence bounds of the general engine."""
