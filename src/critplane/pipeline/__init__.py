"""From stress to results: read, combine load cases, average, assess, write."""
