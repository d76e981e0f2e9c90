"""Situations that trouble other tools. Each draws a capture file, and says what it holds."""

import numpy as np

from decode.made_tracks import (
    Made,
    field_cells,
    one_turn_scp,
    plain_cells,
    pulse_times,
    random_sectors,
    scp_turns,
    track_cells,
)
from support.flux_files import (
    KRYOFLUX_TICK_NS,
    csv_text,
    hfe_bytes,
    kryoflux_block,
    kryoflux_end,
    kryoflux_flux,
    scp_bytes,
    vcd_text,
)

SITUATIONS = {}
FORMATS = [("fm", 125), ("fm", 150), ("fm", 250), ("mfm", 250), ("mfm", 300), ("mfm", 500)]


def situation(function):
    """`function(rng)` gives the file's content, and its sectors by SCP table entry."""
    SITUATIONS[function.__name__] = function
    return function


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def usual_sectors(rng, count=4, **fields):
    """Random data or a formatter's fill, whose even pulses can pass for a sync field."""
    size = pick(rng, [128, 256, 512])
    if rng.random() < 0.7:
        return random_sectors(rng, range(1, count + 1), size, **fields)
    fill = bytes([pick(rng, [0x00, 0xFF, 0xE5, 0xF6, 0xAA, 0x4E, 0x6D])])
    return [Made(r, bytes([r]) + fill * (size - 1), **fields) for r in range(1, count + 1)]


def played(rng, code, rate_kbps, sectors, **gaps):
    return pulse_times(track_cells(code, sectors, **gaps), rate_kbps * rng.uniform(0.97, 1.03), rng)


def single(rng, code, rate_kbps, sectors, **gaps):
    return one_turn_scp({0: played(rng, code, rate_kbps, sectors, **gaps)}), {0: sectors}


def whole_revolution(rng):
    """The cells of a full track at 300 rpm, its rate and its sectors."""
    code, rate_kbps = pick(rng, [("fm", 125), ("mfm", 250)])
    sectors = random_sectors(rng, rng.permutation(5) + 1, 4 * 128 * rate_kbps // 125)
    return track_cells(code, sectors, length_bytes=25 * rate_kbps), rate_kbps, sectors


def rotated(cells, start):
    return cells[start:] + cells[:start]


@situation
def fm_on_track_0_and_mfm_after(rng):
    rate_kbps = pick(rng, [125, 150, 250])
    first, second = random_sectors(rng, range(1, 7), 128), usual_sectors(rng, c=1)
    tracks = {0: played(rng, "fm", rate_kbps, first), 2: played(rng, "mfm", 2 * rate_kbps, second)}
    return one_turn_scp(tracks), {0: first, 2: second}


@situation
def sizes_differ_between_tracks(rng):
    code, rate_kbps = pick(rng, FORMATS)
    sizes = 128 << rng.permutation(7)[:3]
    held = {2 * c: random_sectors(rng, [1, 2], int(size), c=c) for c, size in enumerate(sizes)}
    return one_turn_scp({e: played(rng, code, rate_kbps, s) for e, s in held.items()}), held


@situation
def sizes_differ_within_a_track(rng):
    sizes = 128 << rng.permutation(5)
    sectors = [Made(r, rng.bytes(size)) for r, size in enumerate(sizes, 1)]
    return single(rng, *pick(rng, FORMATS), sectors)


@situation
def double_density_at_360_rpm(rng):
    return single(rng, "mfm", 300, usual_sectors(rng))


@situation
def extra_density(rng):
    return single(rng, "mfm", 1000, usual_sectors(rng, 8), gap2=41)


@situation
def any_rate(rng):
    code = pick(rng, ["fm", "mfm"])
    return single(rng, code, rng.uniform(125, 500 if code == "fm" else 1000), usual_sectors(rng))


@situation
def hfe_rate_a_little_off(rng):
    sectors = usual_sectors(rng)
    cells = track_cells("mfm", sectors)
    side = int(cells, 2).to_bytes(len(cells) // 8, "big")
    rate_kbps = pick(rng, [502, 498, 253, 247, 301, 510])
    return hfe_bytes([[side]], rate_kbps=rate_kbps, version=pick(rng, [1, 3])), {0: sectors}


@situation
def sector_across_the_index(rng):
    cells, rate_kbps, sectors = whole_revolution(rng)
    # Half the time the index falls in the first sector's ID, gap or data mark.
    start = rng.integers(32 * 16, 100 * 16 if rng.random() < 0.5 else len(cells) * 3 // 4)
    revolutions = pick(rng, [1, 1, 2])
    times_ns, end_ns = pulse_times(rotated(cells, start) * revolutions, rate_kbps, rng)
    return scp_bytes({0: scp_turns(times_ns, np.linspace(0, end_ns, revolutions + 1))}), {
        0: sectors
    }


@situation
def sector_across_an_index_that_falls_between_pulses(rng):
    """The words are whole intervals, so their sum is not the time between the indexes."""
    cells, rate_kbps, sectors = whole_revolution(rng)
    times_ns, end_ns = pulse_times(rotated(cells, rng.integers(2000, 8000)) * 2, rate_kbps, rng)
    start_ns = times_ns[0]
    ((_, words),) = scp_turns(times_ns, [start_ns, start_ns + end_ns / 2 + 500])
    ticks = int(words.sum() + rng.integers(-200, 200))
    return scp_bytes({0: [(ticks, words)]}), {0: sectors}


@situation
def sector_across_the_end_of_an_hfe_track(rng):
    cells, rate_kbps, sectors = whole_revolution(rng)
    cells = rotated(cells, rng.integers(len(cells)))
    side = int(cells, 2).to_bytes(len(cells) // 8, "big")
    return hfe_bytes([[side]], rate_kbps=rate_kbps), {0: sectors}


@situation
def no_index(rng):
    cells, rate_kbps, sectors = whole_revolution(rng)
    cells = rotated(cells, rng.integers(len(cells)))
    length = int(len(cells) * pick(rng, [1.0, 1.02, 1.1, 1.3, 2.0]))
    times_ns, end_ns = pulse_times((2 * cells)[:length], rate_kbps, rng)
    stream = kryoflux_flux(np.diff(np.rint(times_ns / KRYOFLUX_TICK_NS), prepend=0))
    writers = [
        lambda: scp_bytes({0: scp_turns(times_ns, [0, end_ns])}, flags=0),
        lambda: kryoflux_block(4, b"name=test\0") + stream + kryoflux_end(len(stream)),
        lambda: csv_text(times_ns),
        lambda: vcd_text(times_ns),
    ]
    return pick(rng, writers)(), {0: sectors}


@situation
def false_or_doubled_index(rng):
    cells, rate_kbps, sectors = whole_revolution(rng)
    revolutions = pick(rng, [1, 2, 3])
    cells = rotated(cells, pick(rng, [0, rng.integers(len(cells))]))
    times_ns, end_ns = pulse_times(cells * revolutions, rate_kbps, rng)
    true_ns = np.linspace(0, end_ns, revolutions + 1)
    doubled_ns = true_ns[:-1] + rng.uniform(2e3, 3e6)
    false_ns = pick(rng, [doubled_ns, rng.uniform(0, end_ns, pick(rng, [1, 3, 10]))])
    return scp_bytes({0: scp_turns(times_ns, np.union1d(true_ns, false_ns))}), {0: sectors}


@situation
def scp_with_an_empty_revolution(rng):
    sectors = usual_sectors(rng)
    times_ns, end_ns = played(rng, *pick(rng, FORMATS), sectors)
    revolutions = scp_turns(times_ns, [0, end_ns]) * pick(rng, [1, 2])
    revolutions.insert(rng.integers(len(revolutions) + 1), (pick(rng, [0, revolutions[0][0]]), []))
    return scp_bytes({0: revolutions}), {0: sectors}


@situation
def scp_of_one_side_with_wrong_track_fields_and_no_checksum(rng):
    side = int(rng.integers(2))
    held = {2 * c + side: random_sectors(rng, [1, 2], c=c, h=side) for c in range(3)}
    tracks = {entry: played(rng, "mfm", 250, sectors) for entry, sectors in held.items()}
    span = pick(rng, [(0, 0), (2, 3), (0, 167), (9, 1)])
    return one_turn_scp(tracks, heads=pick(rng, [0, side + 1]), span=span), held


@situation
def scp_of_60_revolutions(rng):
    """One sector can be read in a single revolution only."""
    cells, rate_kbps, sectors = whole_revolution(rng)
    spoilt_at = pick(rng, [36 * 16, 50 * 16, 3000])
    revolutions = [cells[:spoilt_at] + 200 * "0" + cells[spoilt_at + 200 :]] * 60
    revolutions[rng.integers(60)] = cells
    times_ns, end_ns = pulse_times("".join(revolutions), rate_kbps, rng)
    return scp_bytes({0: scp_turns(times_ns, np.linspace(0, end_ns, 61))}), {0: sectors}


@situation
def stray_pulses(rng):
    sectors = usual_sectors(rng)
    times_ns, end_ns = played(rng, *pick(rng, [*FORMATS, ("mfm", 1000)]), sectors)
    echoed_ns = times_ns[rng.random(len(times_ns)) < pick(rng, [0.002, 0.03, 0.2, 0.5, 1])]
    longest_ns = min(0.45 * np.diff(times_ns).min(), 800)
    delays_ns = rng.uniform(150, longest_ns, pick(rng, [1, len(echoed_ns)]))
    return one_turn_scp({0: (np.append(times_ns, echoed_ns + delays_ns), end_ns)}), {0: sectors}


@situation
def milliseconds_without_flux(rng):
    code, rate_kbps = pick(rng, FORMATS)

    def silence():
        return "0" * int(2 * rate_kbps * rng.uniform(1, 30))

    def gap2():
        return pick(rng, ["", "0" * 11 * 16, silence()[: 2 * rate_kbps * 7]])

    sectors = [Made(r, rng.bytes(512), in_gap2=gap2(), in_gap3=silence()) for r in range(1, 5)]
    return single(rng, code, rate_kbps, sectors)


@situation
def false_marks_in_gaps(rng):
    code, rate_kbps = pick(rng, FORMATS)

    def false_field(room_bytes):
        content = bytes([pick(rng, [0xFE, 0xFB, 0xF8])]) + rng.bytes(8)
        cells = field_cells(code, content, pick(rng, [0, 2, 4, 6]))
        return (plain_cells(code, rng.bytes(1)) + cells)[: 16 * room_bytes - rng.integers(16)]

    gap2_bytes = {"fm": 11, "mfm": 22}[code]
    sectors = [
        Made(r, rng.bytes(256), in_gap2=false_field(gap2_bytes), in_gap3=false_field(30))
        for r in range(1, pick(rng, [2, 3, 5]))
    ]
    return single(rng, code, rate_kbps, sectors)


@situation
def noise_in_gaps(rng):
    code, rate_kbps = pick(rng, FORMATS)
    sectors = usual_sectors(rng)
    silenced = [Made(s.r, s.data, in_gap2="0" * 160, in_gap3="0" * 2000) for s in sectors]
    times_ns, end_ns = played(rng, code, rate_kbps, silenced)
    window_ns = 0.5e6 / rate_kbps
    noise_ns = np.cumsum(rng.uniform(0.2, rng.uniform(1, 6), 100_000)) * window_ns
    noise_ns = noise_ns[noise_ns < times_ns[-1]]
    after = times_ns.searchsorted(noise_ns)
    room_ns = np.minimum(times_ns[after] - noise_ns, noise_ns - times_ns[after - 1])
    times_ns = np.append(times_ns, noise_ns[room_ns > 4 * window_ns])
    return one_turn_scp({0: (times_ns, end_ns)}), {0: sectors}


@situation
def precompensation_of_350_ns(rng):
    rate_kbps = pick(rng, [250, 300, 500, 500, 500])
    sectors = usual_sectors(rng)
    if rng.random() < 0.3:
        sectors = [Made(r, (b"\xdb\x6d\xb6" * 200)[r : r + 512]) for r in range(1, 5)]
    times_ns, end_ns = played(rng, "mfm", rate_kbps, sectors)
    gaps = np.rint(np.diff(times_ns) * rate_kbps / 0.5e6)
    # Some controllers move a pulse only beside the shortest gap, and some between any two unlike.
    gaps = pick(rng, [gaps, np.minimum(gaps, 3)])
    times_ns[1:-1] += pick(rng, [350, 350, -350]) * np.sign(gaps[:-1] - gaps[1:])
    return one_turn_scp({0: (times_ns, end_ns)}), {0: sectors}


@situation
def short_sync_fields_and_no_gaps(rng):
    gaps = {"gap1": pick(rng, [0, 2, 32]), "gap2": pick(rng, [None, 0, 1, 4])}
    sectors = usual_sectors(rng, 6)
    return single(rng, *pick(rng, FORMATS), sectors, sync=3, gap3=int(rng.integers(4)), **gaps)


@situation
def short_sync_fields_after_write_splices(rng):
    """Each field was written by itself, at a phase and a speed of its own."""
    code, rate_kbps = pick(rng, FORMATS)
    sectors = usual_sectors(rng)
    pieces, now_ns = [], 0
    for sector in sectors:
        cells = track_cells(code, [sector], sync=3, gap1=1, gap3=1)
        splice = 16 * {"fm": 21, "mfm": 35}[code]
        for part in (cells[:splice], cells[splice:]):
            times_ns, length_ns = pulse_times(part, rate_kbps * rng.uniform(0.96, 1.04), rng)
            pieces.append(now_ns + times_ns)
            now_ns += length_ns + rng.uniform(0, 1e6 / rate_kbps)
    return one_turn_scp({0: (np.concatenate(pieces), now_ns)}), {0: sectors}


@situation
def all_four_fm_data_marks(rng):
    marks = pick(rng, [rng.permutation(4) + 0xF8, [0xFA] * 3, [0xF9] * 3])
    sectors = [Made(r, rng.bytes(256), mark=int(mark)) for r, mark in enumerate(marks, 1)]
    return single(rng, "fm", pick(rng, [125, 250]), sectors, sync=pick(rng, [3, 6]))


@situation
def odd_sector_numbers(rng):
    numbers = [[0, 1, 2, 3], [0xC1, 0xC3, 0xC2, 0xC4], [1, 2, 3, 0xF7], [0, 1, 128, 255]]
    return single(rng, *pick(rng, FORMATS), random_sectors(rng, pick(rng, numbers)))


@situation
def ids_that_name_another_place(rng):
    places = rng.integers(256, size=(4, 2)).tolist()
    sectors = [Made(r, rng.bytes(256), c, h) for r, (c, h) in enumerate(places, 1)]
    return one_turn_scp({7: played(rng, *pick(rng, FORMATS), sectors)}), {7: sectors}


@situation
def same_ids_on_both_sides(rng):
    held = {side: random_sectors(rng, range(1, 4)) for side in (0, 1)}
    form = pick(rng, FORMATS)
    return one_turn_scp({side: played(rng, *form, sectors) for side, sectors in held.items()}), held
