"""Files of links, and graph formats."""
