"""The compiled walk that grows RR sets. Numba's cache of it is keyed on these files."""
