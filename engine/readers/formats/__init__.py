"""What is known of platforms and their exports, as data. `exports` has an entry for each."""
