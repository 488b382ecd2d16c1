"""What real_files.py knows of the tar samples."""
VALID_HALVES = {
    "pax.tar": "its second half is padding",
    "test.tar": "its second half is padding",
    "ustar.tar": "its second half is the ending, which some writers leave out; that is a warning",
}


def facts(tar):
    last = tar["members"][-1]
    return {"last_member_name": last["name"], "last_member_size": last["header"]["size"],
            "last_member_uid": last["uid"],
            "last_member_mtime": last["header"]["mtime"], "last_header_checksum": last["header"]["checksum"]}
