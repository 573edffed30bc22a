"""Finite life: S-N curves, rainflow counting, and damage on the worst plane."""
