"""What a rehearsal shows of a run to come."""

from dataclasses import dataclass, field

from calexec.events import Asked, BalanceTried, Connected, Event, OutputSet, PointBegun, Reading, SeriesEnded, Waiting
from calexec.record.results import Result

Room = dict[int, dict[str, float]]  # how much scatter a series may have, by task and kind of series


@dataclass
class Plan:
    title: str
    duration: float = 0.0  # seconds, without the operator's
    points: dict[int, tuple[str, int]] = field(default_factory=dict)  # each one's name, and how many results it gives
    tasks: list[int] = field(default_factory=list)  # those that are to be done
    left_out: dict[int, tuple[str, str]] = field(default_factory=dict)  # optional ones: each one's name, and why
    starts: dict[int, float] = field(default_factory=dict)  # when each point begins
    hookups: list[tuple[int, tuple[str, ...]]] = field(default_factory=list)  # each change, and the point that needs it
    rewirings: int = 0  # the hook-ups that a person is asked for
    actions: list[tuple[int, str]] = field(default_factory=list)  # all else that is asked of a person
    highest: dict[tuple[str, str, bool], tuple[float, float]] = field(default_factory=dict)  # by source, unit and AC
    results: list[Result] = field(default_factory=list)
    overrides: list[str] = field(default_factory=list)
    override: str | None = None  # the reason under which a standard may be used beyond its certificate
    void: list[str] = field(default_factory=list)  # the standards whose certificate was withdrawn or replaced
    made_up: list[str] = field(default_factory=list)  # those whose certificate is dated from the day of the run
    assumed: dict[str, list[str]] = field(default_factory=dict)  # by each part's specification, and not checked
    room: Room = field(default_factory=dict)
    unapplied: dict[str, list[str]] = field(default_factory=dict)  # stated keys without effect, by part and by step
    first_connections: object = None  # the first hook-up, as data
    spent: dict[str, float] = field(default_factory=dict)  # the duration, by what it goes on
    _point: int = 0
    _wait: Waiting | None = None  # if that was the last event

    def watch(self, event: Event) -> None:
        self._account_for(event)
        match event:
            case PointBegun(index):
                self._point, self.starts[index] = index, event.t
            case Connected(lines, connections) if connections is not None:
                if not self.hookups:
                    self.first_connections = connections
                self.hookups.append((self._point, tuple(lines)))
            case Asked("connect"):
                self.rewirings += 1
            case Asked(_, text):
                self.actions.append((self._point, text))
            case OutputSet(source, level, unit, frequency):
                key = source, unit, bool(frequency)
                if key not in self.highest or abs(level) > abs(self.highest[key][0]):
                    self.highest[key] = level, frequency

    def _account_for(self, event: Event) -> None:
        """The time since the last event. A wait is announced before it, and a reading after it."""
        seconds, self.duration = event.t - self.duration, event.t
        if self._wait:
            waited = min(seconds, self._wait.seconds)
            self.spent[self._wait.why] = self.spent.get(self._wait.why, 0.0) + waited
            seconds -= waited
        use = "reading" if isinstance(event, Reading | SeriesEnded | BalanceTried) else "setting the instruments"
        self.spent[use] = self.spent.get(use, 0.0) + seconds
        self._wait = event if isinstance(event, Waiting) else None


def clock_time(seconds: float) -> str:
    minutes, seconds = divmod(round(max(seconds, 0)), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
