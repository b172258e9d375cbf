"""Where stored files live, a folder or a bucket, and how this machine gets at them."""
