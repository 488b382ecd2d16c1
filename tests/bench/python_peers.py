"""Three of the workloads for Construct, and for Kaitai Struct's Python runtime.

Debian has that runtime but not Kaitai's compiler. These classes make the calls that the compiler's output makes for the
.ksy files in specs/, without its bookkeeping of `_parent` and `_root`, so they are if anything the quicker.
"""
import importlib
from collections.abc import Callable
from io import BytesIO
from typing import Any

c: Any = importlib.import_module("construct")
Stream: Any = importlib.import_module("kaitaistruct").KaitaiStream
this = c.this

VECTOR = c.Struct(x=c.Float32l, y=c.Float32l, z=c.Float32l)
TRIANGLE = c.Struct(normal=VECTOR, a=VECTOR, b=VECTOR, c=VECTOR, attributes=c.Int16ul)
TCP = c.Struct(source_port=c.Int16ub, destination_port=c.Int16ub, sequence=c.Int32ub, acknowledgement=c.Int32ub,
               _byte=c.Byte, data_offset=c.Computed(this._byte >> 4), reserved=c.Computed(this._byte & 15),
               flags=c.Byte, window=c.Int16ub, checksum=c.Int16ub, urgent=c.Int16ub,
               options=c.Bytes(4 * this.data_offset - 20), payload=c.GreedyBytes)
UDP = c.Struct(source_port=c.Int16ub, destination_port=c.Int16ub, length=c.Int16ub, checksum=c.Int16ub,
               payload=c.Bytes(this.length - 8))
IPV4 = c.Struct(_byte=c.Byte, version=c.Computed(this._byte >> 4), header_words=c.Computed(this._byte & 15),
                service=c.Byte, total_length=c.Int16ub, identification=c.Int16ub, _word=c.Int16ub,
                flags=c.Computed(this._word >> 13), fragment_offset=c.Computed(this._word & 0x1fff),
                time_to_live=c.Byte, protocol=c.Byte, checksum=c.Int16ub, source=c.Int32ub, destination=c.Int32ub,
                options=c.Bytes(4 * this.header_words - 20),
                body=c.FixedSized(this.total_length - 4 * this.header_words,
                                  c.Switch(this.protocol, {6: TCP, 17: UDP}, c.GreedyBytes)))
ETHERNET = c.Struct(destination=c.Bytes(6), source=c.Bytes(6), ether_type=c.Int16ub,
                    body=c.Switch(this.ether_type, {0x0800: IPV4}, c.GreedyBytes))
PACKET = c.Struct(seconds=c.Int32ul, microseconds=c.Int32ul, captured_length=c.Int32ul, original_length=c.Int32ul,
                  frame=c.FixedSized(this.captured_length, ETHERNET))
CONSTRUCT: dict[str, Callable[[bytes], Any]] = {
    "samples": c.Struct(count=c.Int32ub, values=c.Int16sb[this["count"]]).parse,
    "stl": c.Struct(header=c.Bytes(80), count=c.Int32ul, triangles=TRIANGLE[this["count"]]).parse,
    "pcap": c.Struct(_head=c.Bytes(24), packets=c.GreedyRange(PACKET)).parse,
}


class Samples:
    def __init__(self, io: Any) -> None:
        self.count = io.read_u4be()
        self.values = [io.read_s2be() for _ in range(self.count)]


class Vector:
    def __init__(self, io: Any) -> None:
        self.x, self.y, self.z = io.read_f4le(), io.read_f4le(), io.read_f4le()


class Triangle:
    def __init__(self, io: Any) -> None:
        self.normal, self.a, self.b, self.c = Vector(io), Vector(io), Vector(io), Vector(io)
        self.attributes = io.read_u2le()


class Stl:
    def __init__(self, io: Any) -> None:
        self.header, self.count = io.read_bytes(80), io.read_u4le()
        self.triangles = [Triangle(io) for _ in range(self.count)]


class Tcp:
    def __init__(self, io: Any) -> None:
        self.source_port, self.destination_port = io.read_u2be(), io.read_u2be()
        self.sequence, self.acknowledgement = io.read_u4be(), io.read_u4be()
        self.data_offset, self.reserved = io.read_bits_int_be(4), io.read_bits_int_be(4)
        self.flags, self.window = io.read_u1(), io.read_u2be()
        self.checksum, self.urgent = io.read_u2be(), io.read_u2be()
        self.options, self.payload = io.read_bytes(4 * self.data_offset - 20), io.read_bytes_full()


class Udp:
    def __init__(self, io: Any) -> None:
        self.source_port, self.destination_port = io.read_u2be(), io.read_u2be()
        self.length, self.checksum = io.read_u2be(), io.read_u2be()
        self.payload = io.read_bytes(self.length - 8)


class Ipv4:
    def __init__(self, io: Any) -> None:
        self.version, self.header_words = io.read_bits_int_be(4), io.read_bits_int_be(4)
        self.service, self.total_length, self.identification = io.read_u1(), io.read_u2be(), io.read_u2be()
        self.flags, self.fragment_offset = io.read_bits_int_be(3), io.read_bits_int_be(13)
        self.time_to_live, self.protocol, self.checksum = io.read_u1(), io.read_u1(), io.read_u2be()
        self.source, self.destination = io.read_u4be(), io.read_u4be()
        self.options = io.read_bytes(4 * self.header_words - 20)
        body = io.read_bytes(self.total_length - 4 * self.header_words)
        self.body = (Tcp if self.protocol == 6 else Udp)(Stream(BytesIO(body))) if self.protocol in (6, 17) else body


class Ethernet:
    def __init__(self, io: Any) -> None:
        self.destination, self.source, self.ether_type = io.read_bytes(6), io.read_bytes(6), io.read_u2be()
        body = io.read_bytes_full()
        self.body = Ipv4(Stream(BytesIO(body))) if self.ether_type == 0x0800 else body


class Packet:
    def __init__(self, io: Any) -> None:
        self.seconds, self.microseconds = io.read_u4le(), io.read_u4le()
        self.captured_length, self.original_length = io.read_u4le(), io.read_u4le()
        self.frame = Ethernet(Stream(BytesIO(io.read_bytes(self.captured_length))))


class Pcap:
    def __init__(self, io: Any) -> None:
        io.read_bytes(24)
        self.packets = []
        while not io.is_eof():
            self.packets.append(Packet(io))


def kaitai(workload: str) -> Callable[[bytes], Any]:
    top: Any = {"samples": Samples, "stl": Stl, "pcap": Pcap}[workload]
    return lambda data: top(Stream(BytesIO(data)))
