"""Keywords as users write them, and the lists and files that hold them."""
