"""A pack as an Excel workbook for people to read. Scripts read the exports of runs and rosters."""

from webapp.packs.workbook.sheets import as_xlsx

__all__ = ["as_xlsx"]
