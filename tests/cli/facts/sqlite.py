"""What real_files.py knows of the SQLite samples."""
REASONS = {"truncated.sqlite": r"in header\.cache_size", "notadatabase.sqlite": r"at byte 0 "}


def facts(database):
    tables = [each for each in database["objects"] if each["kind"] == "table"]
    # SQLite scans the one table that has no row ids by its index, which holds every column.
    scanned = database["objects"] if "without rowid" in tables[-1]["sql"].lower() else tables
    texts = [value["Text"] for tree in scanned for page in tree["pages"] for cell in page["cells"] if cell["record"]
             for value in cell["record"]["values"] if "Text" in value]
    return {**database["header"], "last_table_name": tables[-1]["name"], "late_row_text": texts[-1] if texts else None}
