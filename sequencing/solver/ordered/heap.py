"""A binary heap. A beam wants only its first few children, and Numba's sort is slow to compile."""

from typing import Any

from sequencing.jit import inner
from sequencing.solver.ordered.problem import Records, record

RANKED = record("key", "item")


@inner
def make_heap(heap: Records) -> None:
    for slot in range(len(heap) // 2 - 1, -1, -1):
        _sink(heap, len(heap), slot, heap[slot]["key"], heap[slot]["item"])


@inner
def drop_first(heap: Records, size: int) -> None:
    """The first of the `size` entries has the least key, and the least item among equals."""
    _sink(heap, size - 1, 0, heap[size - 1]["key"], heap[size - 1]["item"])


@inner
def put_off_first(heap: Records, size: int, key: int) -> None:
    _sink(heap, size, 0, key, heap[0]["item"])


@inner
def _sink(heap: Records, size: int, slot: int, key: int, item: int) -> None:
    while 2 * slot + 1 < size:
        child = 2 * slot + 1
        if child + 1 < size and _precedes(heap[child + 1], heap[child]["key"], heap[child]["item"]):
            child += 1
        if not _precedes(heap[child], key, item):
            break
        heap[slot]["key"], heap[slot]["item"] = heap[child]["key"], heap[child]["item"]
        slot = child
    heap[slot]["key"], heap[slot]["item"] = key, item


@inner
def _precedes(entry: Any, key: int, item: int) -> Any:
    return entry["key"] < key or (entry["key"] == key and entry["item"] < item)
