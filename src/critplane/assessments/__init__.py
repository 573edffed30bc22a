"""The questions that can be asked of a study. `assessment.py` has the protocol that they share."""
