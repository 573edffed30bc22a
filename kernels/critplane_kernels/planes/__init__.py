"""Stress on material planes, and the ways of finding the critical one."""
