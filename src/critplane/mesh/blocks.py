"""Work on many items, a short block at a time."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Outcome = TypeVar("Outcome")


def in_blocks(work: Callable[[slice], Outcome], count: int, size: int, threads: int = 1) -> list[Outcome]:
    """What `work` makes of each block, in order. Ctrl-C waits only for the blocks under way."""
    first, *rest = (slice(start, start + size) for start in range(0, max(count, 1), size))
    outcomes = [work(first)]  # in this thread, where Ctrl-C can interrupt compiling
    pool = ThreadPoolExecutor(threads)
    try:
        return outcomes + list(pool.map(work, rest))
    finally:
        pool.shutdown(cancel_futures=True)
