"""Read a sigrok session (.sr): a zip archive of a metadata file and raw samples.

Version 2 splits the samples into logic-1-1, logic-1-2 and so on; version 1 has one logic-1.
Samples are little-endian, and probe N is bit N - 1.
"""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from fluxmodels.errors import InputError
from fluxmodels.files.analyser import Analyser
from fluxmodels.files.archive import (
    PIECE_BYTES,
    ZIP_IS_CUT,
    CutError,
    Member,
    member_pieces,
    read_member,
)
from fluxmodels.files.capture import Capture, plain_text
from fluxmodels.files.input_file import InputFile
from fluxmodels.files.probes import Probe
from fluxmodels.files.units import find_sample_rate

METADATA = "metadata"
MAX_METADATA_BYTES = 1 << 20
MAX_UNIT_BYTES = 64


def is_sigrok(source: InputFile) -> bool:
    members = source.zip.members if source.is_zip else []
    return any(m.filename == METADATA or m.filename.startswith("logic-1") for m in members)


def open_sigrok(source: InputFile) -> Capture:
    path, members, settings = source.path, source.zip.members, source.settings
    cut = None if source.zip.has_directory else CutError(ZIP_IS_CUT)
    if cut and not {METADATA, "logic"} <= {m.filename.partition("-")[0] for m in members}:
        raise cut
    metadata = _read_metadata(path, members)
    chunks = _chunks(members, metadata.get("capturefile", "logic-1"))
    rate_hz = settings.sample_rate_hz or find_sample_rate(metadata.get("samplerate", ""))
    if rate_hz is None:
        raise InputError("its metadata gives no usable sample rate; give --sample-rate")
    unit_bytes = _unit_bytes(metadata)
    bits = range(8 * unit_bytes)
    names = {bit: metadata[f"probe{bit + 1}"] for bit in bits if f"probe{bit + 1}" in metadata}
    probes = {bit: Probe(name) for bit, name in (names or {b: str(b) for b in bits}).items()}
    analyser = Analyser(list(probes.values()), settings)
    count = 0
    try:
        for samples in _overlapping_samples(path, chunks, unit_bytes):
            _add_edges(samples, count, probes)
            count += len(samples) - 1
            analyser.prune()
    except CutError as error:
        cut = error
    notes = {key: plain_text(metadata[key]) for key in ("sigrok version",) if key in metadata}
    notes["sample rate"] = f"{rate_hz / 1e6:g} MHz"
    if cut and not any(probe.likeness() for probe in probes.values()):
        raise cut
    return analyser.capture(path, "sigrok", notes, (0, count + 1), 1e9 / rate_hz, cut)


def _read_metadata(path: Path, members: list[Member]) -> dict[str, str]:
    """The keys of all sections together. Those of the first device win."""
    member = next((member for member in members if member.filename == METADATA), None)
    if member is None:
        raise InputError("damaged: the sigrok session has no metadata")
    text = read_member(path, member, MAX_METADATA_BYTES).decode("utf-8-sig", errors="replace")
    pairs = (line.partition("=") for line in reversed(text.splitlines()))
    return {key.strip().lower(): value.strip() for key, equals, value in pairs if equals}


def _unit_bytes(metadata: dict[str, str]) -> int:
    text = metadata.get("unitsize", "1")
    if not re.fullmatch("[0-9]{1,2}", text) or not 1 <= int(text) <= MAX_UNIT_BYTES:
        raise InputError(
            f"its unitsize is '{plain_text(text, 20)}'; it must be from 1 to {MAX_UNIT_BYTES}"
        )
    return int(text)


def _chunks(members: list[Member], stem: str) -> list[Member]:
    pattern = re.compile(re.escape(stem) + "(?:-([0-9]{1,9}))?")
    numbered = {
        int(match[1] or 1): member
        for member in members
        if (match := pattern.fullmatch(member.filename))
    }
    if not numbered:
        raise InputError("the sigrok session holds no logic samples")
    for expected, number in enumerate(sorted(numbered), start=min(min(numbered), 1)):
        if number != expected:
            raise InputError(f"damaged: chunk {expected} of its samples is missing")
    return [numbered[number] for number in sorted(numbered)]


def _overlapping_samples(
    path: Path, chunks: list[Member], unit_bytes: int
) -> Iterator[NDArray[np.uint8]]:
    """Arrays with a row for each sample. Each starts with the last sample of the one before."""
    carried = b""
    for chunk in chunks:
        for piece in member_pieces(path, chunk, PIECE_BYTES):
            data = carried + piece
            whole = len(data) - len(data) % unit_bytes
            carried = data[max(whole - unit_bytes, 0) :]
            if whole:
                yield np.frombuffer(data, dtype=np.uint8, count=whole).reshape(-1, unit_bytes)


def _add_edges(samples: NDArray[np.uint8], first: int, probes: dict[int, Probe]) -> None:
    for lane in {bit // 8 for bit, probe in probes.items() if not probe.dropped}:
        levels = samples[:, lane]
        before = np.flatnonzero(levels[1:] != levels[:-1])
        flips = levels[before] ^ levels[before + 1]
        flipped = int(np.bitwise_or.reduce(flips))
        for bit in range(8):
            probe = probes.get(8 * lane + bit)
            if probe and not probe.dropped and flipped >> bit & 1:
                probe.add(before[flips & (1 << bit) != 0] + (first + 1.0))
