"""What real_files.py knows of the pcapng samples."""


def option(body, kind):
    return next((each["value"][kind] for each in body["options"] if kind in each["value"]), None)


def facts(capture):
    blocks = [block for section in capture["sections"] for block in section["blocks"]]

    def bodies(*kinds):
        return [block["body"][kind] for block in blocks for kind in kinds if kind in block["body"]]

    interface, packets = bodies("Interface")[-1], bodies("Packet", "SimplePacket")
    return {"last_block_length": blocks[-1]["length"], "application": option(bodies("Section")[0], "Application"),
            "last_interface_name": option(interface, "Name"), "last_interface_snaplen": interface["snap_length"],
            "last_packet_original_length": packets[-1]["original_length"] if packets else None}
