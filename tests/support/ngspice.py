"""Runs a netlist in ngspice, and compares a model's sampled response with the result."""

import re

import numpy as np

from support.peers import run_peer


def simulate(text, folder):
    """For each analysis (`AC`, `Transient`), its vectors by name."""
    circuit, raw = folder / "circuit.cir", folder / "circuit.raw"
    circuit.write_text(text)
    printed = run_peer("ngspice", "-n", "-b", "-r", raw, circuit)
    assert not re.search("error|warning", printed, re.IGNORECASE), printed
    analyses, rest = {}, raw.read_bytes()
    while rest:
        header, _, rest = rest.partition(b"Binary:\n")
        header = header.decode()
        names = re.findall(r"(?m)^\t\d+\t(\S+)", header)
        count = len(names) * int(re.search(r"No. Points: *(\d+)", header)[1])
        values = np.frombuffer(rest, complex if "Flags: complex" in header else float, count)
        rest = rest[values.nbytes :]
        kind = re.search(r"Plotname: (\w+)", header)[1]
        analyses[kind] = dict(zip(names, values.reshape(-1, len(names)).T, strict=True))
    return analyses


def worst_errors(output, step_ns, analysis, node):
    """In dB and ns, between the spectrum of an impulse response and a node of an AC analysis.

    The band runs from below the lowest frequency of any floppy code to the third harmonic of
    the highest.
    """
    hz = analysis["frequency"].real
    band = (hz > 30e3) & (hz < 800e3)
    assert band.sum() > 20
    radians_per_ns = 2e-9 * np.pi * hz[band]
    spectrum = np.exp(-1j * np.outer(radians_per_ns, step_ns * np.arange(len(output)))) @ output
    ratio = spectrum / analysis[f"v({node})"][band]
    return np.abs(20 * np.log10(np.abs(ratio))).max(), np.abs(
        np.angle(ratio) / radians_per_ns
    ).max()
