"""What real_files.py knows of the gzip samples."""
import zlib

VALID_HALVES = {
    "multiple.gz": "its two members are of one size",
    "multi_members.gz": "it is cut between two members",
    "bgziptest.txt.gz": "it is cut between two members",
}


def facts(gzip):
    last = gzip["members"][-1]
    filled = next((member for member in reversed(gzip["members"]) if member["data"]), last)
    data = bytes.fromhex("".join(member["data"] for member in gzip["members"]))
    return {"last_member_crc32": last["crc32"], "last_member_isize": last["size"], "last_member_mtime": last["mtime"],
            "last_member_name": last["name"], "inflated_length": len(data), "inflated_crc32": zlib.crc32(data),
            "last_nonempty_member_crc32": filled["crc32"], "last_nonempty_member_isize": filled["size"]}
