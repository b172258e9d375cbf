"""The bodies of requests and answers. Their names and fields are a promise to every script."""
