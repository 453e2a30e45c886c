"""What another package needs to add a step. These names are public."""

from calexec.engine.hookup import Hookup, join
from calexec.engine.session import Session
from calexec.engine.standards import Use
from calexec.engine.step import Point
from calexec.engine.worksheet import Worksheet
from calexec.files.types import Text
from calexec.steps.method import PointMethod, at_point

__all__ = ["Hookup", "Point", "PointMethod", "Session", "Text", "Use", "Worksheet", "at_point", "join"]
