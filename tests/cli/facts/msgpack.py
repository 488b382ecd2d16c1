"""What real_files.py knows of the MessagePack samples."""
from facts.scalars import scalar_facts


def facts(value):
    return scalar_facts(value, "String")
