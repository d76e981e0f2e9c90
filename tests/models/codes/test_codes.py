import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fluxmodels.codes import CRC16, Code, Crc, cells_of, find_cells, marks
from fluxmodels.errors import InputError

seeded = settings(derandomize=True, deadline=None, max_examples=60)
some_bytes = st.binary(min_size=1, max_size=64)


def text(cells):
    return "".join(map(str, cells))


def test_marks_are_the_published_cell_words():
    fm = (marks.FM_INDEX, marks.FM_ID, marks.FM_DATA, marks.FM_DELETED)
    assert fm == (0xF77A, 0xF57E, 0xF56F, 0xF56A)
    assert (marks.MFM_C2, marks.MFM_A1) == (0x5224, 0x4489)


@pytest.mark.parametrize(
    ("code", "data", "previous_bit", "word"),
    [
        (Code.FM, 0x00, 0, 0xAAAA),
        (Code.FM, 0x4E, 0, 0xBAFE),
        (Code.MFM, 0x4E, 0, 0x9254),
        (Code.MFM, 0x00, 0, 0xAAAA),
        (Code.MFM, 0x00, 1, 0x2AAA),
        (Code.MFM, 0xA1, 0, 0x44A9),
        (Code.RLL, 0xFE, 0, 0x8884),
        (Code.RLL, 0x33, 0, 0x0808),
        (Code.RLL, 0x4E, 0, 0x1084),
    ],
)
def test_known_bytes(code, data, previous_bit, word):
    assert text(code.encode(bytes([data]), previous_bit=previous_bit)) == text(cells_of(word))


@pytest.mark.parametrize("code", Code)
@seeded
@given(data=some_bytes)
def test_encoding_is_legal_and_reversible(code, data):
    cells = code.encode(data + b"\0")
    assert len(cells) == 16 * (len(data) + 1)
    assert set(np.diff(np.flatnonzero(cells))) <= set(code.gaps)
    assert code.count_violations(cells) == 0
    assert code.decode(cells)[:-1] == data


@seeded
@given(data=some_bytes)
def test_no_data_imitates_the_a1_mark_at_any_offset(data):
    assert find_cells(Code.MFM.encode(data + b"\xa1\x14\x29"), cells_of(marks.MFM_A1)) == []


def test_marks_break_the_clock_rule():
    assert Code.MFM.count_violations(cells_of(*[marks.MFM_A1] * 3)) == 3
    assert Code.FM.count_violations(cells_of(marks.FM_ID)) == 3
    assert Code.RLL.count_violations(cells_of(0xA001)) == 2


def test_damaged_rll_keeps_its_length():
    assert len(Code.RLL.decode(cells_of(0xFFFF, 0x0000, 0x8884))) == 3


def test_find_cells_reports_overlapping_matches():
    assert find_cells(cells_of(0xAAAA, 0xA000), cells_of(0xAAAA)) == [0, 2, 4]


@pytest.mark.parametrize(
    ("crc", "check"),
    [
        (CRC16, 0x29B1),  # CRC-16/IBM-3740
        (Crc(16, 0x8005, 0), 0xFEE8),  # CRC-16/UMTS
        (Crc(8, 0x07, 0), 0xF4),  # CRC-8/SMBUS
        (Crc(32, 0x04C11DB7, 0xFFFFFFFF), 0x0376E6E7),  # CRC-32/MPEG-2
        (Crc(64, 0x42F0E1EBA9EA3693, 0), 0x6C40DF5F0B497347),  # CRC-64/ECMA-182
    ],
)
def test_catalogued_check_values(crc, check):
    assert crc.compute(b"123456789") == check


@pytest.mark.parametrize("crc", [CRC16, Crc(56, 0x140A0445000101, (1 << 56) - 1)])
@seeded
@given(data=some_bytes, place=st.integers(0, 1 << 16))
def test_one_wrong_bit_fails_the_check(crc, data, place):
    field = bytearray(crc.append(data))
    assert crc.verify(bytes(field))
    field[place // 8 % len(field)] ^= 1 << place % 8
    assert not crc.verify(bytes(field))


@pytest.mark.parametrize("values", [(12, 1, 0), (0, 1, 0), (16, 0x11021, 0), (16, 0x1021, -1)])
def test_impossible_checks_are_refused(values):
    with pytest.raises(InputError):
        Crc(*values)
