"""Compiles the kernels into Numba's cache, so that the first upload and run need not wait."""

from engine.facade.runs import warm_up, warm_up_readers

if __name__ == "__main__":
    warm_up_readers()  # first, as an upload comes before a run
    warm_up()
