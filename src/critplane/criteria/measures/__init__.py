"""What the kernels measure for the criteria, as NumPy arrays over a block of nodes."""
