"""From bytes to rows of text cells, whatever the packing, encoding and dialect."""
