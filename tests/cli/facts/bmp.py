"""What real_files.py knows of the BMP samples."""
REASONS = {
    "badheadersize.bmp": r"no version of the header",
    "shortfile.bmp": r"in pixels",
}


def facts(bmp):
    header = bmp["header"]
    return {**header, "pixel_data_offset": bmp["pixel_offset"], "x_pixels_per_metre": header["x_pixels_per_meter"]}
