"""A run folder as a kill would have left it."""

import json


def lines(folder):
    return (folder / "journal.jsonl").read_bytes().splitlines(keepends=True)


def crash(folder, keep, torn=b""):
    """The journal ends after this many lines, and nothing was written that came later."""
    (folder / "journal.jsonl").write_bytes(b"".join(lines(folder)[:keep]) + torn)
    for path in (*folder.glob("results.json"), *folder.glob("results/[0-9]*.json")):
        if json.loads(path.read_bytes())["journal"]["lines"] > keep:
            path.unlink()
