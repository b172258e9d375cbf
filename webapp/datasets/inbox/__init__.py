"""New versions from files that other programs drop in a folder.

`scan` only looks and decides, so it is quick. Copying is a job, in `taking`.
"""
