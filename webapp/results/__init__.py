"""A finished run as a sentence, a chart, a table and a download."""
