"""Navigation, the visitor's analysis, shared widgets, and drawing a section."""
