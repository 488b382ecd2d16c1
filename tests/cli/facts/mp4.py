"""What real_files.py knows of the MP4 samples."""


def bodies(boxes):
    for box in boxes:
        (label, body), = box["body"].items()
        yield from bodies(body) if label == "Boxes" else [(label, body)]


def facts(mp4):
    last = dict(bodies(mp4["boxes"]))
    return {"last_box_size": mp4["boxes"][-1]["size"], "last_box_type": mp4["boxes"][-1]["type"],
            "major_brand": last.get("FileType", {}).get("major_brand"),
            "mvhd_duration": last.get("MovieHeader", {}).get("duration"),
            "last_mdhd_timescale": last.get("MediaHeader", {}).get("timescale")}
