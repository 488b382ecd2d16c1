"""What real_files.py knows of the DER samples."""


def facts(element):
    outer = element
    while "Elements" in element["value"]:
        element = element["value"]["Elements"][-1]
    return {"outer_length": outer["length"], "last_element_length": element["length"]}
