"""Background work: claim, heartbeat, progress, cancel and sweep."""
