"""Samples drawn from a known distribution, and how often each method tells the truth about them."""
