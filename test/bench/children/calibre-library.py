# calibre-debug -e calibre-library.py BOOKS.json LIBRARY
import json
import sys

from calibre.ebooks.metadata.book.base import Metadata
from calibre.library import db


def entry(book):
    metadata = Metadata(book["title"], book["authors"])
    metadata.publisher = book["publisher"]
    metadata.tags = book["subjects"]
    metadata.languages = [book["language"]]
    metadata.isbn = book["isbn"]
    for series in book.get("series", []):
        metadata.series, metadata.series_index = series["name"], float(series["number"])
    return metadata, {}


library = db(sys.argv[2]).new_api
# One transaction, or every field of every book waits for the disk.
with open(sys.argv[1], encoding="utf-8") as file, library.backend.conn:
    library.add_books([entry(book) for book in json.load(file)], run_hooks=False)
