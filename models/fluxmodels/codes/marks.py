"""Address marks as 16-window words: bytes with clocks left out, which no data can imitate.

The data and clock patterns are those of Table 2 of the Am9582 datasheet.
"""


def mark_word(data: int, clock: int) -> int:
    """Interleave a data byte with its clock byte, clock first."""
    return sum((clock >> bit & 1) << 2 * bit + 1 | (data >> bit & 1) << 2 * bit for bit in range(8))


FM_CLOCK = 0xC7
FM_INDEX = mark_word(0xFC, 0xD7)
FM_ID = mark_word(0xFE, FM_CLOCK)
FM_DATA = mark_word(0xFB, FM_CLOCK)
FM_DELETED = mark_word(0xF8, FM_CLOCK)
MFM_C2 = mark_word(0xC2, 0x14)
MFM_A1 = mark_word(0xA1, 0x0A)
# Western Digital's RLL mark: gaps of 8 and 3 windows. Checks count it as the byte A1.
RLL_A1 = 0x8090
