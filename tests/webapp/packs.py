"""A deck and a workbook as their readers see them."""

import io
import zipfile

from openpyxl import load_workbook
from pptx import Presentation


class Deck:
    def __init__(self, response):
        assert response.status_code == 200
        self.content = response.content
        self.slides = list(Presentation(io.BytesIO(self.content)).slides)

    def shapes(self, title=""):
        slides = (each for each in self.slides if each.shapes.title.text.startswith(title))
        return [shape for slide in slides for shape in slide.shapes]

    def text(self, title=""):
        frames = [shape.text_frame.text for shape in self.shapes(title) if shape.has_text_frame]
        return "\n".join([*frames, *(cell for row in self._cells(title) for cell in row)])

    def accounts(self, title="The accounts"):
        titles, *rows = self._cells(title)
        return [dict(zip(titles, row, strict=True)) for row in rows if row != titles]

    def chart(self, title):
        (chart,) = [shape.chart for shape in self.shapes(title) if shape.has_chart]
        return chart

    def series(self, title):
        return {series.name: list(series.values) for series in self.chart(title).series}

    def _cells(self, title):
        tables = (shape.table for shape in self.shapes(title) if shape.has_table)
        return [[cell.text.strip() for cell in row.cells] for table in tables for row in table.rows]


def book_of(response):
    assert response.status_code == 200
    return load_workbook(io.BytesIO(response.content))


def columns(sheet):
    return {title: cells for title, *cells in sheet.iter_cols(values_only=True)}


def labelled(sheet):
    return {row[0]: row[1] for row in sheet.iter_rows(values_only=True)}


def parts_of(content):
    """Each file inside, and inside the workbooks that its charts hold."""
    archive = zipfile.ZipFile(io.BytesIO(content))
    for name in archive.namelist():
        if name.endswith(".xlsx"):
            yield from parts_of(archive.read(name))
        elif name.endswith((".xml", ".rels")):
            yield name, archive.read(name).decode()
