"""What real_files.py knows of the RIFF samples."""


def facts(riff):
    last = riff["chunks"][-1]
    wave = next((chunk["body"]["WaveFormat"] for chunk in riff["chunks"] if chunk["id"] == "fmt "), {})
    return {"riff_size": riff["size"], "last_chunk_size": last["size"], "last_chunk_id": last["id"], **wave}
