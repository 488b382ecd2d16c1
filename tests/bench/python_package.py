"""Times the Python packages beside Construct and Kaitai Struct's runtime. Each decodes, and then reads every field.

Usage: python_package.py SITE INPUTS, where SITE holds the installed packages.
"""
import importlib
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from python_peers import CONSTRUCT, kaitai

ROUNDS = 3
INPUTS = {"pcap": "packets.pcap", "stl": "mesh.stl", "samples": "samples.bin"}


def read_samples(top: Any, has_variants: bool) -> float:
    total = 0
    for value in top["values"] if isinstance(top, dict) else top.values:
        total += value
    return total


def read_stl(top: Any, has_variants: bool) -> float:
    total = 0.0
    for triangle in top.triangles:
        n, a, b, c = triangle.normal, triangle.a, triangle.b, triangle.c
        total += n.x + n.y + n.z + a.x + a.y + a.z + b.x + b.y + b.z + c.x + c.y + c.z + triangle.attributes
    return total


def read_pcap(top: Any, has_variants: bool) -> float:
    total = 0
    for packet in top.packets:
        frame = packet.frame
        total += packet.seconds + packet.microseconds + packet.captured_length + packet.original_length
        total += len(frame.destination) + len(frame.source)
        ip = frame.body.value if has_variants else frame.body
        if frame.ether_type != 0x0800:
            total += len(ip)
            continue
        total += ip.version + ip.header_words + ip.service + ip.total_length + ip.identification + ip.flags
        total += ip.fragment_offset + ip.time_to_live + ip.checksum + ip.source + ip.destination + len(ip.options)
        body, protocol = ip.body.value if has_variants else ip.body, ip.protocol
        if protocol == 6:
            total += body.source_port + body.destination_port + body.sequence + body.acknowledgement + body.data_offset
            total += body.reserved + body.flags + body.window + body.checksum + body.urgent
            total += len(body.options) + len(body.payload)
        elif protocol == 17:
            total += body.source_port + body.destination_port + body.length + body.checksum + len(body.payload)
        else:
            total += len(body)
    return total


def main(site: str, inputs: Path) -> None:
    sys.path.insert(0, site)
    print("| workload | Formic, MB/s | Construct, MB/s | Kaitai, MB/s | times Construct | times Kaitai |")
    print("| --- | ---: | ---: | ---: | ---: | ---: |")
    for name, read in ("pcap", read_pcap), ("stl", read_stl), ("samples", read_samples):
        data = (inputs / INPUTS[name]).read_bytes()
        decoders: list[Callable[[bytes], Any]] = [importlib.import_module(name).decode, CONSTRUCT[name], kaitai(name)]
        speeds, totals = [0.0] * len(decoders), set()
        for _ in range(ROUNDS):
            for i, decode in enumerate(decoders):
                start = time.process_time()
                totals.add(read(decode(data), i == 0))
                speeds[i] = max(speeds[i], len(data) / 1e6 / (time.process_time() - start))
        if len(totals) != 1:
            sys.exit(f"FAIL: the three disagree about {name}")
        ours, *peers = speeds
        print(f"| {name} |", *(f"{number:.1f} |" for number in speeds + [ours / peer for peer in peers]))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
