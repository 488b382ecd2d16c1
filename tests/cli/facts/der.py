"""What real_files.py knows of the DER samples."""


def texts(element):
    """Not those that a string encapsulates."""
    value = element["value"]
    if "Elements" in value:
        return [text for inner in value["Elements"] for text in texts(inner)]
    return [value["Text"]] if "Text" in value else []


def facts(element):
    outer = element
    while "Elements" in element["value"]:
        element = element["value"]["Elements"][-1]
    return {"outer_length": outer["length"], "last_element_length": element["length"],
            "first_string": next((text for text in texts(outer) if len(text) > 2), None),
            "last_string": next(reversed(texts(outer)), None)}
