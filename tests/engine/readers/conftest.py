import io
import itertools

import numpy as np
import pytest
import xlsxwriter

from engine.readers import NetworkOptions, read_network


@pytest.fixture(scope="session")
def file(tmp_path_factory):
    """Write text or bytes to a new file, whose name gives no hint of its format."""
    folder, numbers = tmp_path_factory.mktemp("files"), itertools.count()

    def write(content):
        path = folder / str(next(numbers))
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture(scope="session")
def read(file):
    return lambda content, **options: read_network(file(content), NetworkOptions(**options))


@pytest.fixture(scope="session")
def links(read):
    """Read a network as {"influencer>influenced": strength}."""

    def as_dict(content, **options):
        network = read(content, **options).network
        ends = map(network.accounts.names, (network.sources, network.targets()))
        strengths = np.ones(network.link_count) if network.strengths is None else network.strengths
        return dict(zip(map("{}>{}".format, *ends), strengths.tolist(), strict=True))

    return as_dict


@pytest.fixture(scope="session")
def workbook():
    """The bytes of an xlsx file with these sheets, each a list of rows."""

    def write(**sheets):
        buffer = io.BytesIO()
        plain = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
        with xlsxwriter.Workbook(buffer, plain) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for number, row in enumerate(rows):
                    sheet.write_row(number, 0, row)
        return buffer.getvalue()

    return write
