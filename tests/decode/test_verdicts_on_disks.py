"""A disk is complete if, and only if, nothing of it was lost on the tracks captured."""

import random
from dataclasses import replace

import pytest

from decode.made_disks import (
    DFS,
    GCR,
    HIGH_DENSITY,
    NOISE,
    booting,
    data_of,
    disk,
    in_noise,
    result_of,
    sectors_of,
    starting_with,
    stepped,
    without,
)
from fluxbench.decode import DecodedSector
from fluxmodels.errors import InputError
from fluxmodels.images import DISK_FORMATS, open_image

TRACK = 9 * 512
PC180, PC360, PC720 = disk(40), disk(40, 2), disk(80, 2)
BOOT180, BOOT360, BOOT720 = booting(PC180, 40, 1), booting(PC360, 40, 2), booting(PC720, 80, 2)
FEW = disk(6)
OLD = disk(80, 2, seed=1)
AMIGA = {"numbers": range(11), "layout": "amiga"}
HARD = {"numbers": range(17), "rate": 5000}
TRDOS = {"numbers": range(1, 17), "size": 256, "h": 0}
ADFS = {"numbers": range(16), "size": 256}
ADFS_L = (bytes(0xFC) + b"\0\x0a\0").ljust(0x201, b"\0") + b"Hugo"
COCO = {"numbers": range(1, 19), "size": 256}
OS9_TWO_SIDES = b"\0\x05\xa0\x12".ljust(0x10, b"\0") + b"\3\0\x12"
TEN = {"numbers": range(1, 11)}
TRDOS_TWO_SIDES = bytes(8 * 256 + 0xE3) + b"\x16\0\0\0\x10"


def only(tracks, keep):
    return {place: sectors for place, sectors in tracks.items() if keep(*place)}


def marks(cylinder, **format):
    return disk([cylinder], 2, **({"numbers": [1]} | format))


def text_of(result):
    return "\n".join(result.notes + result.losses)


def one_track(*groups):
    return {(0, 0): [sector for group in groups for sector in group]}


MIXED_PITCH = stepped(disk(40, [0], **DFS)) | disk(80, [1], **DFS)
ODD_OLD = only(OLD, lambda c, side: c % 2)

# The capture, the tracks of its image, and words that it must say.
SOUND = {
    "noise past 40 tracks": (in_noise(PC360, 84), PC360, "40 cylinders"),
    "noise past 80 tracks": (in_noise(PC720, 84), PC720, "80 cylinders"),
    "noise past 35 tracks": (
        in_noise(coco := disk(35, numbers=range(1, 19), size=256), 42), coco, "35 cylinders"),
    "noise past 77 tracks": (
        in_noise(eight := disk(77, numbers=range(1, 9), size=1024, rate=500), 80), eight, "1 side"),
    "an unknown 40-track format": (
        in_noise(odd := disk(40, numbers=range(1, 8), size=256), 80), odd, "40 cylinders"),
    "40 tracks of an 80-track format's kind": (
        in_noise(osborne := disk(40, numbers=range(1, 6), size=1024), 42), osborne, "40 cyl"),
    "40 tracks of that kind in a capture of 80": (in_noise(osborne, 80), osborne, "40.0 to 79.0"),
    "a few of them, with a blank side": (
        in_noise(kaypro := disk(3, numbers=range(10)), 3), kaypro, "as lost: tracks 0.1 to 2.1"),
    "35 tracks of a 40-track format's kind": (
        in_noise(tandy := disk(35, **DFS), 40), tandy, "as lost: tracks 35.0 to 39.0"),
    "a whole factory track on one side": (
        in_noise(PC720 | disk([80]), 82), PC720 | disk([80]) | disk([80], [1], fill=b"\0"), "80.1"),
    "two thin boot tracks": (boot := disk(8) | disk(2, **DFS | {"size": 128}), boot, ""),
    "three factory sectors like the rest": (
        in_noise(PC720 | disk([80], numbers=[1, 2, 3]), 82), PC720, "track 80.0 sectors 1-3"),
    "a blank side": (in_noise(disk(80), 82), disk(80), "1 side"),
    "a cut track past the end": (PC720 | {(80, 0): "cut"}, PC720, "cut"),
    "a factory track 80": (PC720 | marks(80, size=2048), PC720, "track 80.0 sector 1"),
    "a factory sector like the rest": (PC720 | marks(81), PC720, "track 81.1 sector 1"),
    "a factory track 40": (in_noise(PC360 | marks(40, **DFS), 42), PC360, "track 40.0"),
    "a full factory track": (PC720 | disk([80], **TRDOS), PC720, "track 80.0 sectors 1-16"),
    "a factory track named 0": (PC720 | disk([80], c=0, seed=1), PC720, "track 80.0"),
    "a factory track we cannot read": (in_noise(PC720 | {(80, 0): GCR}, 82), PC720, "GCR"),
    "a factory track on the blank side": (
        in_noise(disk(80) | marks(80, size=128), 82), disk(80), "track 80.1"),
    "82 cylinders": (in_noise(disk(82, 2), 84), disk(82, 2), ""),
    "82 cylinders, 80 by the boot sector": (
        longer := booting(disk(82, 2), 80, 2), longer, "82 cylinders"),
    "42 cylinders": (in_noise(stepped(disk(42)), 84), disk(42), "double-stepped"),
    "a few cylinders": (few := only(BOOT720, lambda c, s: c < 3), few, "cylinders 3-79"),
    "a few inner cylinders": (disk(range(2, 6), 2), disk(range(2, 6), 2), ""),
    "one side captured": (half := only(BOOT360, lambda c, s: s == 0), half, "0-39 of side 1"),
    "numbered from 1": (in_noise(disk(40, 2, first_c=1), 42), PC360, "from 1"),
    "numbered from 1, double-stepped": (
        in_noise(stepped(disk(6, first_c=1)), 12), FEW, "from 1"),
    "side 1 numbered on": (PC180 | disk(40, [1], first_c=40), PC360, "from 40"),
    "every ID says cylinder 0": (disk(6, c=0), FEW, ""),
    "a track that names no real cylinder": (FEW | disk([3], c=255), FEW, ""),
    "a sector that names no real cylinder": (
        FEW | {(3, 0): [replace(FEW[3, 0][0], c=200), *FEW[3, 0][1:]]}, FEW, ""),
    "scrambled IDs": (FEW | {(3, 0): [replace(s, c=7 * s.r) for s in FEW[3, 0]]}, FEW, ""),
    "double-stepped on odd tracks": (in_noise(stepped(FEW, first=1), 12), FEW, "double-stepped"),
    "two cylinders double-stepped": (in_noise(stepped(disk(2)), 4), disk(2), "double-stepped"),
    "crosstalk from below": (stepped(FEW) | stepped(FEW, first=1), FEW, "double-stepped"),
    "crosstalk from above": (
        stepped(FEW) | stepped(disk(range(1, 7)), first=-1), FEW, "beyond the capture"),
    "crosstalk fills a hole": (
        stepped(without(FEW, (2, 0), 4)) | {(5, 0): FEW[2, 0][2:6]}, FEW, "double-stepped"),
    "over an 80-track format": (stepped(PC360) | ODD_OLD, PC360, "older format"),
    "over another format's inner half": (
        disk(80, numbers=range(1, 17), size=256) | BOOT180, BOOT180, "track 40.0"),
    "over another format's second side": (
        disk(40, [1], numbers=range(1, 6), size=1024) | BOOT180, BOOT180, "track 0.1"),
    "over a blank two-sided format": (disk(80, 2, fill=b"\xf6") | BOOT180, BOOT180, "track 0.1"),
    "the head at its end stop": (
        PC720 | {(c, s): PC720[79, s] for c in (80, 81, 82) for s in (0, 1)}, PC720, "other cyl"),
    "a 40-track drive sent to 80": (
        {(c, 0): BOOT180[min(c, 39), 0] for c in range(80)}, BOOT180, "other cylinders"),
    "a missed step, made up for": (
        {(t, 0): PC180[t - (t > 9), 0] for t in range(41)}, PC180, "other cylinders"),
    "a head that starts early": (in_noise(stepped(PC180, 1, 2), 42), PC180, "other cylinders"),
    "a head that has not settled": (FEW | {(3, 0): FEW[2, 0][:4] + FEW[3, 0]}, FEW, ""),
    "one side through a one-headed drive": (
        BOOT180 | {(c, 1): BOOT180[c, 0] for c in range(40)}, BOOT180, "repeats side 0"),
    "stepping in one track": (one_track(*disk(range(5, 8)).values()), disk(range(5, 8)), "5.0 to"),
    "changing heads in one track": (
        one_track(*(heads := disk([300], 4, **HARD)).values()), heads, "300.3"),
    "the same sector twice": (one_track(FEW[0, 0], FEW[0, 0][:1]), disk(1), "twice"),
    "a hard disk's spare": (
        one_track(sectors_of(0, 0, numbers=[*range(17), 254], rate=5000)),
        disk(1, **HARD), "spare"),
    "a hard disk's block 254": (
        blocks := disk(1, numbers=range(229, 255), rate=7500), blocks, ""),
}  # fmt: skip


@pytest.mark.parametrize("kind", SOUND)
def test_a_sound_disk_is_complete(kind):
    tracks, expected, words = SOUND[kind]
    result = result_of(tracks)
    assert result.losses == []
    assert result.complete
    assert result.image.data == data_of(expected)
    assert words in text_of(result)


def up_to(tracks, cylinder):
    return only(tracks, lambda c, side: c < cylinder)


def side_0(tracks):
    return only(tracks, lambda c, side: side == 0)


# The capture, the disk as it was, and words that it must say. The image is the disk with zeros.
DAMAGED = {
    "ruined from 70": (in_noise(up_to(PC720, 70), 80), PC720, "tracks 70.0 to 79.0, 70.1 to 79.1"),
    "ruined from 30 of 80": (in_noise(up_to(PC720, 30), 82), PC720, "30.0 to 79.0"),
    "ruined from 42": (in_noise(up_to(PC720, 42), 84), PC720, "42.0 to 79.0"),
    "ruined from 40, by the boot sector": (in_noise(up_to(BOOT720, 40), 80), BOOT720, "boot"),
    "ruined from 40, by its density": (
        in_noise(up_to(hd := disk(80, 2, **HIGH_DENSITY), 40), 80), hd, "40.0 to 79.0"),
    "ruined from 40, by the DFS catalogue": (
        in_noise(up_to(dfs := starting_with(disk(80, **DFS), bytes(262) + b"\3\x20"), 40), 80),
        dfs, "DFS"),
    "ruined from 35": (in_noise(up_to(PC360, 35), 42), PC360, "35.0 to 39.0"),
    "ruined from 2": (in_noise(disk(2), 6), FEW, "2.0 to 5.0: noise"),
    "ruined from 30, double-stepped": (in_noise(stepped(up_to(PC360, 30)), 84), PC360, "60.0"),
    "ruined up to 5": (in_noise(only(PC360, lambda c, s: c > 5), 40), PC360, "0.0 to 5.0"),
    "the last track ruined": (PC720 | {(79, 1): NOISE}, PC720, "track 79.1"),
    "the last of 82 ruined": (disk(82, 2) | {(81, 1): NOISE}, disk(82, 2), "track 81.1"),
    "a file cut at 77": (
        up_to(x := disk(80, numbers=range(1, 9)), 77) | {(c, 0): "cut" for c in (77, 78, 79)},
        x, "77.0 to 79.0"),
    "a track's file absent": (only(FEW, lambda c, s: c != 3), FEW, "cylinder 3 of side 0"),
    "head 1 clogged, by the boot sector": (in_noise(side_0(BOOT360), 40), BOOT360, "0.1 to 39.1"),
    "head 1 clogged, by the FAT": (
        in_noise(side_0(fat := starting_with(PC360, bytes(512) + b"\xfd\xff\xff")), 40),
        fat, "FAT"),
    "head 1 clogged, by TR-DOS": (
        in_noise(side_0(tr := starting_with(disk(4, 2, **TRDOS), TRDOS_TWO_SIDES)), 4),
        tr, "TR-DOS"),
    "head 1 clogged, by its density": (in_noise(side_0(up_to(hd, 4)), 4), up_to(hd, 4), "0.1 to"),
    "head 1 clogged on an Amiga disk": (
        in_noise(side_0(amiga := disk(4, 2, **AMIGA)), 4), amiga, "0.1 to 3.1"),
    "head 1 clogged, by ADFS": (
        in_noise(side_0(adfs := starting_with(disk(4, 2, **ADFS), ADFS_L)), 4), adfs, "ADFS"),
    "head 1 clogged, by OS-9": (
        in_noise(side_0(os9 := starting_with(disk(4, 2, **COCO), OS9_TWO_SIDES)), 4), os9, "OS-9"),
    "head 1 clogged, by Commodore's crossed sides": (
        in_noise(disk(4, h=1, **TEN), 4), disk(4, 2, **TEN), "0.1 to 3.1"),
    "side select fails once": (
        disk(6, 2) | {(3, 1): FEW[3, 0]}, disk(6, 2), "cylinder 3 of side 1"),
    "side select mostly fails": (
        disk(6, 2) | {(c, 1): FEW[c, 0] for c in range(1, 6)}, disk(6, 2), "changed heads"),
    "side select sticks at 1": (
        disk(6, 2) | {(3, 0): sectors_of(3, 1)}, disk(6, 2), "cylinder 3 of side 0"),
    "the end of 82 cylinders nearly ruined": (
        disk(81) | disk([81], numbers=[1, 2]), disk(82), "sectors 3-9 missing"),
    "one old sector on a ruined track": (
        FEW | disk([3], numbers=[1], size=256), FEW, "sectors 1-9 missing"),
    "one old sector with a far number": (FEW | disk([3], numbers=[65], seed=1), FEW, "1-9 missing"),
    "head 0 clogged": (in_noise(disk(4, [1]), 4), disk(4, 2), "0.0 to 3.0"),
    "no side select": (FEW | {(c, 1): FEW[c, 0] for c in range(6)}, disk(6, 2), "repeats side 0"),
    "side 1 in GCR": (FEW | {(c, 1): GCR for c in range(6)}, disk(6, 2), "GCR"),
    "GCR past 40 tracks": (PC180 | {(c, 0): GCR for c in range(40, 80)}, disk(80), "GCR"),
    "the last sector of every track": (
        booting(disk(6, numbers=range(1, 9)), 40, 1), booting(FEW, 40, 1), "sector 9 missing"),
    "an Amiga track's first sector": (
        without(disk(1, **AMIGA), (0, 0), 0), disk(1, **AMIGA), "sector 0 missing"),
    "a stuck head": ({(c, 0): FEW[min(c, 2), 0] for c in range(6)}, FEW, "IDs name other cyl"),
    "a head that never moves": ({(c, 0): FEW[0, 0] for c in range(6)}, FEW, "cylinders 1-5"),
    "a head stuck on a blank disk": (
        {(c, 0): sectors_of(0, 0, fill=b"\xe5") for c in range(6)}, disk(6, fill=b"\xe5"), "1-5"),
    "a missed step": ({(t, 0): PC180[t - (t > 9), 0] for t in range(40)}, PC180, "cylinder 39"),
    "a step too many": (
        in_noise({(t, 0): PC180[t + (t > 9), 0] for t in range(39)}, 40, 1), PC180, "cylinder 10"),
    "a head that starts late": (
        in_noise(stepped(disk(range(1, 40)), 1, -1), 40, 1), PC180, "cylinder 0"),
    "one head out of line": (
        FEW | stepped(disk(range(1, 6), [1]), 1, -1), disk(6, 2), "cylinder 0"),
    "80 tracks in a 40-track drive": (
        {(t, s): PC720[2 * t, s] for t in range(40) for s in (0, 1)}, PC720, "40-track drive"),
    "old data beside a hole": (
        stepped(without(without(PC360, (1, 0), 4), (3, 1), 9)) | ODD_OLD, PC360, "4 missing"),
    "old data beside a lost cylinder": (
        stepped(FEW) | up_to(side_0(ODD_OLD), 12) | {(2, 0): NOISE}, FEW, "track 2.0: noise"),
    "old data in a hole": (
        stepped(FEW) | {(6, 0): FEW[3, 0][:8] + OLD[6, 0][8:]}, FEW, "sector 9 missing"),
    "old data on a whole track": (
        stepped(FEW) | {(4, 0): OLD[4, 0], (8, 0): NOISE}, FEW, "cylinder 2"),
    "an old 40-track cylinder": (
        disk(8) | {(6, 0): OLD[3, 0], (3, 0): NOISE}, disk(8), "cylinder 6"),
    "an old sector of another size": (
        FEW | {(3, 0): FEW[3, 0][:8] + sectors_of(3, 0, numbers=[9], size=256)}, FEW, "9 missing"),
    "an old sector in another code": (
        FEW | {(3, 0): FEW[3, 0][:8] + sectors_of(3, 0, numbers=[9], code="fm", seed=1)},
        FEW, "sector 9 missing"),
    "a track in another format than the boot sector's": (
        BOOT180 | disk([7], seed=1, **AMIGA), BOOT180, "sectors 1-9 missing"),
    "a hole while stepping": (
        one_track(*without(disk(3), (1, 0), 5).values()), disk(3), "1, side 0): sector 5"),
    "a hole on sides of different pitch": (
        in_noise(without(up_to(MIXED_PITCH, 8), (2, 0), 3), 8), disk(8, 2, **DFS), "sector 3"),
}  # fmt: skip


@pytest.mark.parametrize("kind", DAMAGED)
def test_what_is_lost_keeps_its_place_and_is_named(kind):
    tracks, whole, words = DAMAGED[kind]
    result = result_of(tracks)
    assert not result.complete
    assert words in text_of(result)
    sectors = [sector for place in sorted(whole) for sector in whole[place]]
    size, data = sectors[0].size, result.image.data
    assert len(data) == size * len(sectors)
    zeroed = {(place.track, place.side, place.r) for place in result.image.missing}
    assert data == b"".join(
        bytes(size) if (s.track, s.side, s.r) in zeroed else s.data for s in sectors
    )
    read = {s.data for held in tracks.values() if isinstance(held, list) for s in held}
    assert "blank" in kind or not any(
        s.data in read for s in sectors if (s.track, s.side, s.r) in zeroed
    )


@pytest.mark.parametrize("name", DISK_FORMATS)
def test_each_known_format_is_told_from_its_ruin_without_being_named(name):
    geometry = DISK_FORMATS[name]
    data = random.Random(name).randbytes(geometry.size_bytes)
    image = open_image(data, name)
    tracks = {
        place: [
            DecodedSector(**vars(sector), layout=geometry.at(*place).layout_name)
            for sector in image.track(*place)
        ]
        for place in image.places
    }
    result = result_of(in_noise(tracks, 84))
    assert (result.complete, result.image.data == data) == (True, True)
    assert not result_of(in_noise(up_to(tracks, geometry.cylinders - 2), 84)).complete


@pytest.mark.parametrize(
    ("tracks", "vacancies", "complete", "words"),
    [
        (EIGHT := disk(3, numbers=range(1, 9)), ["damage"] * 3, False, "ibm.180 has 9"),
        (EIGHT, ["gap"] * 3, True, "sectors 1-8 are taken to be all"),
        (EIGHT, ["damage", "gap", "damage"], True, "sectors 1-8 are taken to be all"),
        (booting(EIGHT, 40, 1, 8), ["damage"] * 3, True, "boot sector"),
        (disk(3, numbers=[1, 2]), ["damage"] * 3, True, "room for another"),
        (disk(3) | disk([2], **ADFS), ["", "", "damage"], False, "track 2.0: sectors 0-15"),
    ],
)
def test_room_for_a_sector_that_no_track_has(tracks, vacancies, complete, words):
    result = result_of(tracks)
    marked = (replace(t, vacancy=v) for t, v in zip(result.tracks, vacancies, strict=True))
    result = replace(result, tracks=tuple(marked))
    assert (result.complete, words in text_of(result)) == (complete, True)


def test_an_image_that_starts_further_in_says_so():
    assert "starts at cylinder 2" in text_of(result_of(disk(range(2, 6))))


def test_sides_of_different_pitch():
    result = result_of(in_noise(MIXED_PITCH, 84)).for_image("a.dsd")
    assert result.complete
    assert "side 0 is double-stepped" in text_of(result)
    padded = disk(80, 2, **DFS) | disk(range(40, 80), [0], fill=b"\0", **DFS)
    assert result.image.data == data_of(padded)


# Good sectors that belong to the disk, and have no place in a raw image.
UNPLACED = {
    "an odd size": FEW | {(3, 0): FEW[3, 0][:8] + sectors_of(3, 0, numbers=[9], size=256)},
    "a far number": FEW | {(3, 0): FEW[3, 0] + sectors_of(3, 0, numbers=[247])},
    "a false cylinder": FEW | {(3, 0): FEW[3, 0] + sectors_of(3, 0, numbers=[10], c=9)},
    "FM and MFM": FEW | {(0, 0): sectors_of(0, 0, numbers=[1, 2], code="fm", seed=1) + FEW[0, 0]},
    "a side that the boot sector denies": booting(disk(6, 2), 40, 1),
}


@pytest.mark.parametrize("kind", UNPLACED)
def test_a_sector_with_no_place_is_lost_unless_the_image_keeps_it(kind, tmp_path):
    result = result_of(UNPLACED[kind])
    assert not result.complete
    assert result.losses[-1].startswith("Lost from the image: track")
    assert result.for_image("a.imd").complete
    assert not result.save(tmp_path / "a.imd").left_out
    image = open_image(tmp_path / "a.imd")
    kept = [sector.data for place in image.places for sector in image.track(*place)]
    assert sorted(kept) == sorted(sector.data for sector in result.sectors)


@pytest.mark.parametrize(
    ("tracks", "given", "complete", "size"),
    [
        (up_to(PC720, 2), {"geometry": "ibm.720"}, True, 160 * TRACK),
        (disk([0, 39, 79], 2), {"geometry": "ibm.720"}, True, 160 * TRACK),
        (in_noise(PC360, 80), {"geometry": "ibm.720"}, False, 160 * TRACK),
        (in_noise(PC180, 40), {"geometry": "ibm.360"}, False, 80 * TRACK),
        (PC720, {"geometry": "ibm.360"}, False, 80 * TRACK),
        (disk(80, fill=b"\xe5"), {"geometry": "ibm.180"}, False, 40 * TRACK),
        ({(c, 1 - s): PC360[c, s] for c, s in PC360}, {"geometry": "ibm.360"}, False, 80 * TRACK),
        (disk(4, **AMIGA) | disk(1), {}, False, 4 * 11 * 512),
        (disk(4, **TRDOS) | disk(1), {"suffix": ".trd"}, False, 4 * 4096),
        (disk(3, h=1), {"geometry": "ibm.360"}, False, 80 * TRACK),
        (
            {(c, s): sectors_of(c, 0, **TRDOS) for c in range(4) for s in (0, 1)},
            {"geometry": "zx.trdos.ds40"},
            False,
            80 * 4096,
        ),
        (PC360, {"geometry": "ibm.180"}, False, 40 * TRACK),
        (PC720 | BOOT180, {"geometry": "ibm.180"}, True, 40 * TRACK),
        (disk(82, 2), {"geometry": "ibm.720"}, False, 160 * TRACK),
        (PC720 | marks(80), {"geometry": "ibm.720"}, True, 160 * TRACK),
        (FEW, {"geometry": "ibm.160"}, False, 40 * 8 * 512),
        (FEW, {"geometry": "zx.trdos.ss40"}, False, 40 * 8 * 512),
        (in_noise(stepped(PC360), 84), {"geometry": "ibm.360"}, True, 80 * TRACK),
        (in_noise(FEW, 40), {"cylinders": 6}, True, 6 * TRACK),
        (in_noise(PC360, 80), {"cylinders": 80}, False, 160 * TRACK),
        (disk([5], [1]), {"cylinders": 2}, False, 0),
        (PC360, {"sides": 1}, True, 40 * TRACK),
        (in_noise(PC180, 40), {"sides": 2}, False, 80 * TRACK),
        (in_noise(stepped(disk(6, c=0)), 12), {"step": 2}, True, 6 * TRACK),
        (in_noise(stepped(FEW), 12), {"step": 1}, False, 12 * TRACK),
        (disk(12), {"step": 2}, False, 6 * TRACK),
        ({(c, 0): sectors_of(c, 0, c=c // 2) for c in range(8)}, {}, False, 4 * TRACK),
        ({(c, 0): sectors_of(c, 0, c=c // 2) for c in range(8)}, {"step": 1}, True, 8 * TRACK),
        ({(c, 0): FEW[min(c, 2), 0] for c in range(6)}, {"step": 1}, False, 6 * TRACK),
        ({(c, 0): FEW[2 * c, 0] for c in range(3)}, {"step": 1}, False, 5 * TRACK),
        (in_noise(disk(4, **DFS), 4), {"suffix": ".dsd"}, False, 8 * 2560),
        (in_noise(disk(4, **DFS), 4), {"suffix": ".ssd"}, True, 4 * 2560),
        (BOOT180 | disk(40, [1], **DFS), {"backward": [1]}, False, 40 * TRACK),
        (BOOT180 | {(c, 1): GCR for c in range(35)}, {}, False, 40 * TRACK),
    ],
)
def test_the_users_word_and_the_boot_sector_set_the_extent(tracks, given, complete, size):
    if "geometry" in given:
        given = given | {"geometry": DISK_FORMATS[given["geometry"]]}
    result = result_of(tracks, **given)
    assert (result.complete, len(result.image.data)) == (complete, size), text_of(result)


def test_an_analysers_track_goes_to_its_place_in_a_given_format():
    result = result_of({(0, 0): PC360[7, 1]}, geometry=DISK_FORMATS["ibm.360"])
    assert result.complete
    assert result.image.data.index(PC360[7, 1][0].data) == 15 * TRACK


@pytest.mark.parametrize(
    ("tracks", "name", "words"),
    [
        ({(0, 0): NOISE, (1, 0): GCR, (2, 0): GCR}, "a.img", "0.0: noise; tracks 1.0 to 2.0: GCR"),
        (one_track(replace(s, status="no-data", data=None) for s in FEW[0, 0]), "a.imd", "No sec"),
        (disk(2, **AMIGA), "a.imd", "IMD cannot hold Amiga"),
    ],
)
@pytest.mark.parametrize("geometry", [None, DISK_FORMATS["ibm.360"]])
def test_an_empty_image_is_never_written(tmp_path, tracks, name, words, geometry):
    result = result_of(tracks, geometry=geometry).for_image(name)
    assert words in "\n".join(result.losses)
    with pytest.raises(InputError, match="not written"):
        result.save(tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("seed", range(8))
def test_random_mishaps_never_give_a_complete_but_wrong_image(seed):
    rng = random.Random(seed)
    verdicts = set()
    for _ in range(40):
        count, sides, step = rng.randint(4, 9), rng.randint(1, 2), rng.randint(1, 2)
        whole = booting(up_to(PC360 if sides == 2 else PC180, count), 40, sides)
        tracks = in_noise(stepped(whole, step), count * step)
        if step == 2:
            between = rng.choice([{}, ODD_OLD, stepped(whole, first=1), stepped(whole, first=-1)])
            tracks |= only(between, lambda c, side: (c, side) in tracks and side < sides)  # noqa: B023
        for _ in range(rng.randint(0, 3)):
            place, other = rng.sample(sorted(tracks.keys() - {(0, 0)}), 2)
            held = tracks[place] if isinstance(tracks[place], list) else []
            some = [sector for sector in held if rng.random() < 0.7]
            mishaps = [NOISE, GCR, "cut", some or NOISE, tracks[other[0], place[1]]]
            mishaps.append([replace(s, status="bad-crc", data=bytes(512)) for s in some] or NOISE)
            tracks[place] = rng.choice(mishaps)
        result = result_of(tracks)
        verdicts.add(result.complete)
        assert not result.complete or result.image.data.startswith(data_of(whole)), text_of(result)
    assert verdicts == {True, False}
