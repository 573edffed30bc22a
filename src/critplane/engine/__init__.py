"""Running assessments: in chunks, on threads or a cluster, and with checkpoints."""
