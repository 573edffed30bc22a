"""How a model's steps become each node's stress history."""

from .superposition import Superposition

__all__ = ["Superposition"]
