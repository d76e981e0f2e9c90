"""Runs a command with its output on standard error, and prints wall s, CPU s and peak MB.

A child's peak memory starts at that of its parent, so the parent has to be this small.
"""

import os
import sys
import time

started = time.perf_counter()
child = os.posix_spawnp(
    sys.argv[1], sys.argv[1:], os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, 2, 1)]
)
_, status, usage = os.wait4(child, 0)
wall_s = time.perf_counter() - started
bytes_per_unit = 1 if sys.platform == "darwin" else 1024
print(wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_per_unit / 1e6)
sys.exit(os.waitstatus_to_exitcode(status))
