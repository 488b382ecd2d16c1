"""The facts that CBOR and MessagePack share. They pass over 0, 1, and text that is empty, long or unprintable."""


def labelled(value, label):
    """The payloads of a label, in the order of the file."""
    if isinstance(value, dict) and label in value:
        return [value[label]]
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else []
    return [payload for part in parts for payload in labelled(part, label)]


def scalar_facts(value, string_label):
    strings = [text for text in labelled(value, string_label) if 0 < len(text) < 100 and text.isprintable()] or [""]
    integers = [number for number in labelled(value, "Unsigned") if 1 < number < 2 ** 53] or [0]
    return {"first_string": strings[0], "late_string": strings[-1], "longest_string": sorted(strings, key=len)[-1],
            "first_integer": integers[0], "late_integer": integers[-1], "largest_integer": max(integers)}
