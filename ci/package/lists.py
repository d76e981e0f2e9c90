"""`make lists`: writes the FuseSoC cores and rtl/sources.f, which other people's tools read."""

import json
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment

from ci.steps import ROOT
from fluxbench.simulators.rtl import LIST_FILE, rtl_designs, rtl_folder, rtl_sources
from fluxmodels.atomic import write_atomic


def testbench_of(core: str) -> str | None:
    path = f"tb/fusesoc/{core}_tb.v"
    return path if (ROOT / path).exists() else None


def file_lists() -> dict[Path, str]:
    """Each folder of the RTL is one core, so that two chips in one project share their modules."""
    environment = Environment(trim_blocks=True, keep_trailing_newline=True)
    environment.filters["tojson"] = json.dumps
    template = environment.from_string(Path(__file__).with_name("core.j2").read_text())
    designs = rtl_designs()
    files = [path.relative_to(rtl_folder()) for path in rtl_sources()]
    owners = {design.folders[0]: name for name, design in designs.items()}
    cores = {
        file.parent.as_posix(): owners.get(str(file.parent), file.parent.name) for file in files
    }
    lists = {ROOT / "rtl" / LIST_FILE: "".join(f"{file.as_posix()}\n" for file in files)}
    for folder, name in cores.items():
        design = designs.get(name)
        used = design.folders[1:] if design else ()
        lists[ROOT / f"{name}.core"] = template.render(
            name=name,
            version=version("fluxbench"),
            design=design,
            depends=[f"fluxbench:cores:{cores[other]}" for other in used if other in cores],
            files=[file.as_posix() for file in files if file.parent == Path(folder)],
            testbench=testbench_of(name),
        )
    return lists


if __name__ == "__main__":
    for path, text in file_lists().items():
        write_atomic(path, text)
