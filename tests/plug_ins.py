"""Plug-ins, laid out as pip would leave them. A process finds them if the folder is on its path."""

from pathlib import Path

EXAMPLE = (Path(__file__).parents[1] / "docs" / "example-plugin" / "calexec_acme.py").read_text(encoding="utf-8")


def package(folder, source="", **groups):
    """`source` becomes the module `extra`. Each group maps the names of its entry points to their targets."""
    info = folder / "extra-1.0.dist-info"
    info.mkdir(parents=True, exist_ok=True)
    (info / "METADATA").write_text("Name: extra\nVersion: 1.0\n", encoding="utf-8")
    lines = []
    for group, entries in groups.items():
        lines += [f"[calexec.{group}]", *(f"{name} = {target}" for name, target in entries.items())]
    (info / "entry_points.txt").write_text("\n".join(lines), encoding="utf-8")
    (folder / "extra.py").write_text(source, encoding="utf-8")
    return folder


def example(folder, source=EXAMPLE):
    """The manual's plug-in, perhaps with changes to its source."""
    return package(
        folder,
        source,
        drivers={"acme-divider": "extra:AcmeDivider"},
        simulators={"acme-divider": "extra:SimulatedAcmeDivider"},
        steps={"direct": "extra:Direct"},
    )
