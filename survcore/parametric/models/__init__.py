"""The models that can be fitted, one file each."""
