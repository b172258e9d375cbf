"""The client pack: one list as a deck, a workbook and a printed report."""
