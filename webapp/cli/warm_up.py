"""Compiles the kernels into Numba's cache, so that the first upload and run need not wait."""

from engine import readers
from engine.plan import warm_up

if __name__ == "__main__":
    readers.warm_up()  # first, as an upload comes before a run
    warm_up()
