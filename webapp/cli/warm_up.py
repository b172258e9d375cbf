"""Compiles the kernels into Numba's cache, so that the first upload and run need not wait."""

from pathlib import Path
from tempfile import TemporaryDirectory

from engine.plan import warm_up
from engine.readers import read_network, read_posts, summarise_posts
from engine.sample import write_sample

if __name__ == "__main__":
    warm_up()
    with TemporaryDirectory() as folder:
        sample = write_sample(Path(folder))
        read_network(sample.network)
        summarise_posts(read_posts(sample.posts))
