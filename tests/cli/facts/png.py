"""What real_files.py knows of the PNG samples."""
import zlib

REASONS = {
    "xc1n0g08.png": r"in chunks\[0\]\.body.*color",
    "xcrn0g04.png": r"PNG|89 ?50",
    "xcsn0g01.png": r"in chunks\[2\]\.crc",
    "xd3n2c08.png": r"bit depth",
    "xd9n2c08.png": r"bit depth",
    "xhdn0g08.png": r"in chunks\[0\]\.crc",
    "xlfn0g04.png": r"PNG|89 ?50",
    "xs2n0g01.png": r"PNG|89 ?50",
    "xs4n0g01.png": r"PNG|89 ?50",
}


def facts(png):
    last = [chunk for chunk in png["chunks"] if chunk["kind"] == "IDAT"][-1]
    data = bytes.fromhex(png["image_data"])
    return {**png["chunks"][0]["body"]["Header"], "last_idat_length": last["length"], "last_idat_crc": last["crc"],
            "inflated_length": len(data), "inflated_crc32": zlib.crc32(data)}
