"""What real_files.py knows of the GIF samples."""


def facts(gif):
    frames = [block["Frame"] for block in gif["blocks"] if "Frame" in block]
    controls = [block["Control"] for block in gif["blocks"] if "Control" in block] or [{}]
    return {"width": gif["width"], "height": gif["height"],
            "last_frame_width": frames[-1]["width"], "last_frame_height": frames[-1]["height"],
            "last_frame_delay": controls[-1].get("delay"), "transparent_index": controls[0].get("transparent_index")}
