"""The theory of critical distances."""
