"""What real_files.py knows of the ZIP samples."""


def facts(archive):
    last = archive["members"][-1]
    end = archive["zip64"]["record"] if archive["zip64"] else archive["end_record"]
    return {"last_member_name": last["name"], "last_member_crc32": last["crc32"],
            "last_member_size": len(last["local"]["content"]["Data"]) // 2,
            "last_member_header_offset": last["header_offset"], "central_directory_offset": end["directory_offset"],
            "comment": archive["end_record"]["comment"]}
