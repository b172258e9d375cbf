"""Networks, posts and weights: their uploads, versions and imports."""
