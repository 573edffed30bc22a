"""The question, resolved once: the geometry, the loading, and the strengths at each node."""
