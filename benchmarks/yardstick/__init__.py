"""What critplane is measured against: workloads, a speed baseline and a slow reference."""
