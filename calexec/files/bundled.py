"""Where the procedures and configurations that come with calexec are."""

from pathlib import Path


def bundled(kind: str) -> Path:
    """The folder `procedures` or `configs`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "bundled" / kind
    return installed if installed.is_dir() else package.parent / kind
