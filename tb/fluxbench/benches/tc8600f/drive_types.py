"""Tables 4.1b and 4.1c of the datasheet: what each setting of FWSEL selects."""

from dataclasses import dataclass

ERASE_TOLERANCE_US = 14
LONGEST_INDEX_MS = 238

_ERASE_US = (
    *[(162, 494), (114, 602), (114, 514), (162, 494)] * 2,
    *[(122, 462), (162, 502), (202, 542), (262, 598)],
    *[(314, 934), (194, 546)] * 2,
)


@dataclass(frozen=True)
class DriveType:
    number: int

    @property
    def erase_on_us(self) -> int:
        return _ERASE_US[self.number][0]

    @property
    def erase_off_us(self) -> int:
        return _ERASE_US[self.number][1]

    @property
    def offers_two_step(self) -> bool:
        """Otherwise pin 44 offers return to zero, and the head steps in at power-on."""
        return self.number in (12, 14)

    @property
    def shortest_index_ms(self) -> int:
        return 158 if self.number in (12, 14) else 126

    @property
    def motor_off_delay(self) -> bool:
        return self.number in (0, 4, 13)

    @property
    def latched_in_use(self) -> bool:
        return self.number in (13, 15)

    @property
    def radial(self) -> bool:
        return self.number in (0, 1, 2, 3, 8, 9, 10, 11, 12)

    def pin_33(self, *, changed: bool | None, ready: bool | None) -> bool | None:
        """What DS/RDY shows while the drive is selected."""
        if self.number < 12:
            return changed
        return ready if self.number in (13, 15) else True
