import json
import shutil
from pathlib import Path

SAMPLE = Path(__file__).parents[1] / "samples" / "format-1" / "every-method"


def test_a_meters_trend_goes_on_from_a_run_that_stored_no_range(lab, calexec):
    shutil.copytree(SAMPLE, lab.folder / "runs" / "old")
    stored = json.loads((SAMPLE / "results.json").read_bytes())["results"]
    (old,) = (row for row in stored if (row["step"], row["item"]) == ("shunt-current", "multimeter"))
    assert calexec("run", "ammeter", "--simulate").code == 0
    asked = calexec("history", "--simulated", "--item", "multimeter", "--point", "1 A", "--json")
    (trend,) = json.loads(asked.out)["trends"]
    assert trend["range"] == 2 and len(trend["results"]) == 2
    assert old["error"] in [each["error"] for each in trend["results"]]
