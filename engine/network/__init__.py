"""A network in memory and on disk: its accounts, links, probabilities and timed activity."""
