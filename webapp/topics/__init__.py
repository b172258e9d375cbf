"""Who counts: keywords matched against posts, or a weight per account."""
