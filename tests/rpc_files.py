"""Small RPC III files, written from the format's description."""

import numpy as np


def write_rpc(path, channels, *, dtype="<i2", frame=4, group=8, scale=0.5, unit="N", **header):
    """`channels` maps names to values. `header` adds or replaces records, and None leaves one out."""
    values = np.array(list(channels.values()), float)
    is_integer = np.dtype(dtype).kind == "i"
    records = {
        "FORMAT": "BINARY_IEEE_BIG_END" if dtype[0] == ">" else "BINARY",
        "NUM_HEADER_BLOCKS": 0,
        "NUM_PARAMS": 0,
        "FILE_TYPE": "TIME_HISTORY",
        "DATA_TYPE": None if is_integer else "FLOATING_POINT",
        "CHANNELS": len(channels),
        "PTS_PER_FRAME": frame,
        "PTS_PER_GROUP": group,
        "FRAMES": -(-values.shape[1] // frame),
    }
    for number, name in enumerate(channels, 1):
        records[f"DESC.CHAN_{number}"], records[f"UNITS.CHAN_{number}"] = name, unit
        records[f"SCALE.CHAN_{number}"] = f"{scale:.6E}"
    records = {key: value for key, value in (records | header).items() if value is not None}
    blocks = -(-len(records) // 4)
    records |= {"NUM_HEADER_BLOCKS": blocks, "NUM_PARAMS": len(records)}
    records |= {key: value for key, value in header.items() if value is not None}
    content = b"".join(
        key.encode().ljust(32, b"\0") + str(value).encode("cp1252").ljust(96, b"\0")
        for key, value in records.items()
    ).ljust(512 * blocks, b"\0")
    stored = np.rint(values / scale) if is_integer else values
    stored = np.pad(stored, [(0, 0), (0, -values.shape[1] % group)]).astype(dtype)
    groups = (row[start : start + group] for start in range(0, stored.shape[1], group) for row in stored)
    path.write_bytes(content + b"".join(part.tobytes() for part in groups))
    return path
