"""The REST API, over the same operations as the pages."""
