"""Compiles the readers' kernels into Numba's cache, so that the first upload need not wait."""

from pathlib import Path
from tempfile import TemporaryDirectory

from engine.readers.networks.reading import read_network
from engine.readers.options import NetworkOptions
from engine.readers.posts.reading import read_posts, summarise_posts


def warm_up() -> None:
    with TemporaryDirectory() as folder:
        links, posts = Path(folder, "links"), Path(folder, "posts")
        links.write_text("source,target,weight\nana,ben,1\nana,ben,1\n")
        posts.write_text("id,author,text\n1,ana,hello\n2,ben,RT @ana: hello\n")
        for values in ("ignore", "strength", "probability"):
            read_network(links, NetworkOptions(values=values))
        summarise_posts(read_posts(posts))
        read_network(posts, NetworkOptions(values="learned"))
