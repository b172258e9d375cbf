"""Compiles the readers' kernels into Numba's cache, so that the first upload need not wait."""

from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from engine.accounts import Accounts
from engine.keywords import Keyword
from engine.matching import Matcher
from engine.merging import Recipe, write_network
from engine.readers.networks.reading import read_network
from engine.readers.options import NetworkOptions
from engine.readers.posts.reading import read_posts, summarise_posts
from engine.scratch import Scratch


def warm_up() -> None:
    with TemporaryDirectory() as folder:
        links, posts = Path(folder, "links"), Path(folder, "posts")
        links.write_text("source,target,weight\nana,ben,1\nana,ben,1\n")
        posts.write_text("id,author,text\n1,ana,hello\n2,ben,RT @ana: hello\n")
        for values in ("ignore", "strength", "probability"):
            read_network(links, NetworkOptions(values=values))
        summarise_posts(read_posts(posts))
        read_network(posts, NetworkOptions(values="learned"))
        Matcher([Keyword("hello")]).find(["hello"])
        one = np.ones(1, np.int32)
        with Scratch() as scratch:  # So few links stay in memory, which compiles the same kernels.
            write_network(
                Accounts.named("ab"), [(one - 1, one, None)], Recipe(), BytesIO(), scratch
            )
