"""What real_files.py knows of the MIDI samples."""
REASONS = {"test-corrupt-file-missing-byte.mid": r"in chunks\[0\]\.body"}


def facts(midi):
    tracks = [chunk for chunk in midi["chunks"] if chunk["kind"] == "MTrk"]
    notes = [event["message"]["NoteOn"] for track in tracks for event in track["body"]["Track"]
             if "NoteOn" in event["message"]]
    metas = [event["message"]["Meta"] for track in tracks for event in track["body"]["Track"]
             if "Meta" in event["message"]]
    texts = [meta[kind] for meta in metas for kind in ("Text", "Copyright", "TrackName", "Lyric") if kind in meta]
    return {"ticks_per_quarter": midi["division"].get("TicksPerQuarter"), "track_count": midi["track_count"],
            "last_track_length": tracks[-1]["length"], "last_note_on_key": notes[-1]["key"] if notes else None,
            "late_meta_text": texts[-1] if texts else None}
