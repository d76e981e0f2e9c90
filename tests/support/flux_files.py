"""Capture files built word by word from their specifications, faults included.

They share no code with the readers. Times are in ns unless a name says ticks.
"""

import io
import struct
import zipfile

import numpy as np

from fluxmodels.files import open_capture

KRYOFLUX_TICK_NS = 1e9 / 24_027_428.5714286


def mfm_like_ns(count=600, cell_ns=2000, seed=1):
    """Transition times two, three or four cells apart."""
    return np.cumsum(np.random.default_rng(seed).integers(2, 5, count) * float(cell_ns))


def saved(folder, content, name="capture"):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def first_track(folder, content, **settings):
    return open_capture(saved(folder, content), **settings).tracks[0].load()


def zip_bytes(members, method=zipfile.ZIP_DEFLATED, sizes_follow=False):
    """With `sizes_follow` the archive is written as to a pipe, as macOS does."""

    class Pipe(io.BytesIO):
        def seek(self, *_):
            raise OSError

    buffer = Pipe() if sizes_follow else io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return buffer.getvalue()


def scp_bytes(tracks, *, flags=1, heads=0, resolution=0, word_bits=0, entries=168, span=(0, 0)):
    """`tracks` maps a table entry to (duration in ticks, words) revolutions. No checksum."""
    revolution_count = max(map(len, tracks.values()))
    head = b"SCP" + bytes(
        [0x25, 0x80, revolution_count, *span, flags, word_bits, heads, resolution]
    )
    head = head.ljust(0x80 if flags & 0x40 else 16, b"\0")
    table, body = [0] * entries, b""
    for entry, revolutions in tracks.items():
        table[entry] = len(head) + 4 * entries + len(body)
        header, data = b"TRK" + bytes([entry % 256]), b""
        for ticks, words in revolutions:
            header += struct.pack("<3I", ticks, len(words), 4 + 12 * revolution_count + len(data))
            data += np.array(words, dtype="u1" if word_bits == 8 else ">u2").tobytes()
        body += header + data
    return head + struct.pack(f"<{entries}I", *table) + body


def kryoflux_block(kind, body):
    return struct.pack("<BBH", 0x0D, kind, len(body)) + body


def kryoflux_index(position, ticks=0):
    return kryoflux_block(2, struct.pack("<3I", position, ticks, 0))


def kryoflux_end(position, result=0):
    return kryoflux_block(3, struct.pack("<2I", position, result)) + b"\x0d" * 4


def kryoflux_flux(intervals_ticks):
    stream = bytearray()
    for ticks in map(int, intervals_ticks):
        stream += b"\x0b" * (ticks >> 16)
        ticks &= 0xFFFF
        if 0x0E <= ticks <= 0xFF:
            stream.append(ticks)
        else:
            stream += b"\x0c" * (ticks >= 0x800) + ticks.to_bytes(2, "big")
    return bytes(stream)


def kryoflux_bytes(intervals_ticks, text="name=test"):
    """One revolution from index to index."""
    flux = kryoflux_flux(intervals_ticks)
    start = kryoflux_block(4, text.encode() + b"\0") + kryoflux_index(0)
    return start + flux + kryoflux_index(len(flux)) + kryoflux_end(len(flux))


def hfe_bytes(cylinders, *, version=1, rate_kbps=250, rpm=0):
    """`cylinders` lists the bytes of each side, with the first cell in the highest bit."""
    signature = b"HXCPICFE" if version == 1 else b"HXCHFEV3"
    fields = (0, len(cylinders), len(cylinders[0]), 0, rate_kbps, rpm, 7, 1, 1)
    table, body = b"", b""
    for sides in cylinders:
        table += struct.pack("<2H", 2 + len(body) // 512, 2 * len(sides[0]))
        for start in range(0, len(sides[0]), 256):
            for side in (sides[0], sides[-1]):
                reverse = bytes(int(f"{byte:08b}"[::-1], 2) for byte in side[start : start + 256])
                body += reverse.ljust(256, b"\xaa")
    header = signature + struct.pack("<4B2H2BH", *fields)
    return header.ljust(512, b"\xff") + table.ljust(512, b"\xff") + body


def pulse_levels(times_ns, sample_ns, width_ns=400, count=None):
    """Samples of a signal that is 1 for `width_ns` from each time."""
    starts = np.rint(np.asarray(times_ns) / sample_ns).astype(int)
    width = max(round(width_ns / sample_ns), 1)
    levels = np.zeros(count or starts[-1] + width + 10, dtype=np.uint8)
    levels[(starts[:, None] + np.arange(width)).ravel()] = 1
    return levels


def sigrok_bytes(probes, *, rate="10 MHz", unit_bytes=1, chunk_bytes=None, names=None):
    """`probes` maps a bit to its levels. With no `chunk_bytes` the layout is that of version 1."""
    samples = np.zeros((len(next(iter(probes.values()))), unit_bytes), dtype=np.uint8)
    for bit, levels in probes.items():
        samples[:, bit // 8] |= levels << bit % 8
    data = samples.tobytes()
    lines = ["[global]", "sigrok version = 0.5.2", "[device 1]", "capturefile = logic-1"]
    lines += [f"unitsize = {unit_bytes}"] + [f"samplerate = {rate}"] * bool(rate)
    lines += [f"probe{bit + 1} = {(names or {}).get(bit, f'D{bit}')}" for bit in probes]
    members = {"version": "2" if chunk_bytes else "1", "metadata": "\n".join(lines)}
    if not chunk_bytes:
        return zip_bytes(members | {"logic-1": data})
    starts = enumerate(range(0, len(data), chunk_bytes), 1)
    chunks = {f"logic-1-{number}": data[at : at + chunk_bytes] for number, at in starts}
    return zip_bytes(members | dict(sorted(chunks.items())))


def edge_rows(times_ns, width_ns=400):
    """(time, level) at each change of an active-low pulse train that is idle at time 0."""
    return [(0.0, 1)] + [row for t in times_ns.tolist() for row in ((t, 0), (t + width_ns, 1))]


def csv_text(times_ns, heading="Time [s],Channel 0", row="{s:.9f},{level}", width_ns=400):
    lines = [
        row.format(s=t / 1e9, ms=t / 1e6, us=t / 1e3, ns=round(t), level=level)
        for t, level in edge_rows(times_ns, width_ns)
    ]
    return "\n".join([heading] * bool(heading) + lines) + "\n"


def vcd_text(times_ns, timescale="1 ns", step_ns=1, change="{level}!", declarations=""):
    header = f"$timescale {timescale} $end\n" * bool(timescale)
    header += f"$scope module top $end\n$var wire 1 ! pulses $end\n{declarations}$upscope $end\n"
    changes = (
        f"#{round(t / step_ns)}\n{change.format(level=level)}\n" for t, level in edge_rows(times_ns)
    )
    return header + "$enddefinitions $end\n" + "".join(changes)
