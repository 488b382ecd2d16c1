"""What real_files.py knows of the CBOR samples."""
from facts.scalars import scalar_facts


def facts(item):
    return scalar_facts(item, "Text")
