"""What real_files.py knows of the pcap samples."""


def facts(capture):
    last = capture["packets"][-1]
    return {"snaplen": capture["snap_length"], **{f"last_packet_{name}": value for name, value in last.items()}}
