"""A file, and what a decode must make of it: a verdict, a pattern for its message, and values by their paths."""
from collections import namedtuple

Case = namedtuple("Case", "data verdict message values")


def clean(data, values=None):
    return Case(data, "clean", "", values or {})


def warned(data, message, values=None):
    return Case(data, "warning", message, values or {})


def rejected(data, message):
    return Case(data, "error", message, {})
