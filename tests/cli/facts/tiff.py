"""What real_files.py knows of the TIFF samples."""
TAGS = {"width": "ImageWidth", "height": "ImageLength", "compression": "Compression",
        "last_strip_offset": "StripOffsets", "last_strip_byte_count": "StripByteCounts",
        "last_tile_offset": "TileOffsets", "last_tile_byte_count": "TileByteCounts"}


def directory_facts(directory, prefix):
    values = {entry["tag"]: [*entry["value"].values()][0] for entry in directory["entries"]}
    return {prefix + name: values[tag][-1] for name, tag in TAGS.items() if tag in values}


def facts(tiff):
    return {**directory_facts(tiff["directories"][0], ""), **directory_facts(tiff["directories"][-1], "last_ifd_")}
