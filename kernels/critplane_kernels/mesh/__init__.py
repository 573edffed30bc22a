"""Finding points, paths and depths in a mesh of curved solid elements."""
