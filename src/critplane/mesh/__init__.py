"""Element shapes, the free surface, and paths through a mesh."""
