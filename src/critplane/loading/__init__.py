"""How a model's steps become each node's stress history."""
