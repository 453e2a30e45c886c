"""What another package needs to add a step. These names are public."""

from calexec.bench.hookup import Hookup, join
from calexec.bench.session import Session
from calexec.conditions import Conditions as Use
from calexec.files.parsing.types import Text
from calexec.program.step import Point
from calexec.standards.worksheet import Worksheet
from calexec.steps.shared.method import at_point
from calexec.steps.shared.plugged import PointMethod

__all__ = ["Hookup", "Point", "PointMethod", "Session", "Text", "Use", "Worksheet", "at_point", "join"]
