"""Tables of stops, written in a line or two."""

import io

import openpyxl


def stops(heading, *cells, plane=False):
    """A depot and its customers, with these cells after their positions."""
    names = "Depot", "Mill", "Forge", "Inn", "Quay"
    rows = [
        f"{name},{7 * n},{3 * n},{cell}" if plane else f"{name},52.{n}1,4.{n}3,{cell}"
        for n, (name, cell) in enumerate(zip(names, cells, strict=False))
    ]
    return "\n".join([f"name,{'x,y' if plane else 'lat,lon'},{heading}", *rows])


def workbook(*rows, prepare=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    prepare(book)
    book.save(content := io.BytesIO())
    return content.getvalue()
