"""Finite life."""
