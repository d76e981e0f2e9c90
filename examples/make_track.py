"""Makes one track of a 360 KB floppy, as a worn drive would read it, and saves it as SCP.

python examples/make_track.py track.scp
fluxbench decode track.scp -o track.img
"""

import argparse

from fluxmodels.errors import InputError
from fluxmodels.files import write_scp
from fluxmodels.tracks import IBM_MFM, SectorSpec, build_track, cells_to_flux

BIT_RATE = 250_000
TRACK_BYTES = BIT_RATE // 8 * 60 // 300  # one revolution at 300 rpm

parser = argparse.ArgumentParser(description="Make one floppy track as an SCP file.")
parser.add_argument("output", nargs="?", default="track.scp")
output = parser.parse_args().output

sectors = [SectorSpec(0, 0, r, f"This is sector {r}".encode().ljust(512)) for r in range(1, 10)]
track = build_track(IBM_MFM, sectors, length_bytes=TRACK_BYTES)
flux = cells_to_flux(
    track.cells, BIT_RATE, speed_percent=2, wobble_percent=1, peak_shift_ns=400, jitter_ns=60
)
try:
    write_scp(output, [(0, 0, flux)])
except InputError as error:
    parser.error(str(error))
print(f"wrote {output}: {len(sectors)} sectors in {len(flux)} flux transitions")
