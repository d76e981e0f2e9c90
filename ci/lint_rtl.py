"""Verilator's -Wall on each top, and Icarus on the same files as plain Verilog-2005."""

import subprocess
import sys

from fluxbench.simulators.rtl import rtl_designs, rtl_folder, rtl_sources
from fluxbench.simulators.tools import require_tool
from fluxbench.simulators.verilator import find_verilator


def main() -> int:
    strays = set(rtl_folder().rglob("*.v")) - set(rtl_sources())
    for path in sorted(strays):
        print(f"{path}: no design in rtl/designs.toml has this folder")
    verilator = find_verilator()
    failed = bool(strays)
    for name, design in rtl_designs().items():
        top = design.top
        # Relative names, because Verilator cuts a file's name at a space.
        files = [str(path.relative_to(rtl_folder())) for path in rtl_sources(name)]
        for command in (
            [*verilator.command, "--lint-only", "-Wall", "--top-module", top],
            [require_tool("iverilog"), "-g2005", "-Wall", "-tnull", "-s", top],
        ):
            done = subprocess.run(
                [*command, *files],
                cwd=rtl_folder(),
                env=verilator.environment,
                capture_output=True,
                text=True,
                check=False,
            )
            print(done.stderr, end="")
            failed = failed or bool(done.returncode or done.stderr)
    print("RTL lint failed" if failed else f"RTL lint is clean: {', '.join(rtl_designs())}")
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
