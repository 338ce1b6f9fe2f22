"""What every layer shares: arrays, confidence levels, named choices, wording of numbers, caching and progress."""
