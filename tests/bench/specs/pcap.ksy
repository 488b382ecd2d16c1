meta:
  id: pcap
  endian: be
seq:
  - contents: [0xd4, 0xc3, 0xb2, 0xa1]
  - {id: major, type: u2le}
  - {id: minor, type: u2le}
  - {id: zone, type: s4le}
  - {id: accuracy, type: u4le}
  - {id: snap_length, type: u4le}
  - {id: link_type, type: u4le}
  - {id: packets, type: packet, repeat: eos}
types:
  packet:
    meta: {endian: le}
    seq:
      - {id: seconds, type: u4}
      - {id: microseconds, type: u4}
      - {id: captured_length, type: u4}
      - {id: original_length, type: u4}
      - {id: frame, type: ethernet, size: captured_length}
  ethernet:
    seq:
      - {id: destination, size: 6}
      - {id: source, size: 6}
      - {id: ether_type, type: u2}
      - id: body
        size-eos: true
        type: {switch-on: ether_type, cases: {0x0800: ipv4}}
  ipv4:
    seq:
      - {id: version, type: b4, valid: 4}
      - {id: header_words, type: b4}
      - {id: service, type: u1}
      - {id: total_length, type: u2}
      - {id: identification, type: u2}
      - {id: flags, type: b3}
      - {id: fragment_offset, type: b13}
      - {id: time_to_live, type: u1}
      - {id: protocol, type: u1}
      - {id: checksum, type: u2}
      - {id: source, type: u4}
      - {id: destination, type: u4}
      - {id: options, size: 4 * header_words - 20}
      - id: body
        size: total_length - 4 * header_words
        type: {switch-on: protocol, cases: {6: tcp, 17: udp}}
  tcp:
    seq:
      - {id: source_port, type: u2}
      - {id: destination_port, type: u2}
      - {id: sequence, type: u4}
      - {id: acknowledgement, type: u4}
      - {id: data_offset, type: b4}
      - {id: reserved, type: b4}
      - {id: flags, type: u1}
      - {id: window, type: u2}
      - {id: checksum, type: u2}
      - {id: urgent, type: u2}
      - {id: options, size: 4 * data_offset - 20}
      - {id: payload, size-eos: true}
  udp:
    seq:
      - {id: source_port, type: u2}
      - {id: destination_port, type: u2}
      - {id: length, type: u2}
      - {id: checksum, type: u2}
      - {id: payload, size: length - 8}
