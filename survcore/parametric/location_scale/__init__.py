"""One distribution of a location and a scale, with or without an offset: its fitting methods and its bounds."""
