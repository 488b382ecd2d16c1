"""What real_files.py knows of the SQLite samples."""
REASONS = {"truncated.sqlite": r"in header\.cache_size", "notadatabase.sqlite": r"at byte 0 "}


def facts(database):
    tables = [each["name"] for each in database["objects"] if each["kind"] == "table"]
    return {**database["header"], "last_table_name": tables[-1]}
