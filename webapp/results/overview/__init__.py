"""Pages that look across runs: home, a campaign's history, and comparisons."""
