"""The numbers of the Failure modes page."""
