"""A file becomes validated settings, then plain arrays."""
