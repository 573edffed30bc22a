"""The results of one pass over nodes, which arrive a block at a time and in order."""

import numpy as np

from .evaluation import Arrays


class Gathered:
    def __init__(self, count: int) -> None:
        self.count, self.done = count, 0
        self.arrays: list[Arrays] = []
        """For each criterion. Only the first `done` rows are filled."""

    def add(self, found: list[Arrays]) -> int:
        """Take the next rows, and return how many they are."""
        if not self.arrays:
            self.arrays = [
                {name: np.empty((self.count, *rows.shape[1:]), rows.dtype) for name, rows in block.items()}
                for block in found
            ]
        added = len(found[0]["flags"])
        for arrays, block in zip(self.arrays, found, strict=True):
            for name, values in arrays.items():
                values[self.done : self.done + added] = block[name]
        self.done += added
        return added

    def rows(self, start: int, end: int) -> list[Arrays]:
        return [{name: values[start:end] for name, values in arrays.items()} for arrays in self.arrays]
