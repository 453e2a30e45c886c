"""A run, in the words of the system's own scheduler. A missed run is never made up: someone may be at the bench."""

import shlex
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from xml.sax.saxutils import escape

from calexec.files.errors import InputError, Problem
from calexec.program.program import Program

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

Written = tuple[dict[Path, bytes], list[str]]  # the files, and the commands that install them


@dataclass(frozen=True)
class Appointment:
    name: str
    command: Sequence[str]
    at: time
    days: Sequence[str]
    folder: Path
    log: Path
    once: date | None = None  # the one day, in place of every week's `days`

    def refuse_any(self, characters: str) -> None:
        for word in (*self.command, str(self.log)):
            if found := [char for char in word if char in characters or not char.isprintable()]:
                raise InputError(Problem(word, None, f"This scheduler cannot be given {found[0]!r}. Rename it."))


def weekdays(text: str) -> list[str]:
    words = text.lower().replace(",", " ").split()
    for word in words:
        if len(word) < 2 or not any(day.lower().startswith(word) for day in _DAYS):
            raise InputError(Problem("--days", None, f"'{word}' is no day of the week. Write them like mon,wed,fri."))
    return [day for day in _DAYS if not words or day.lower().startswith(tuple(words))]


def next_day(at: time, days: Sequence[str], now: datetime) -> date:
    coming = (now.date() + timedelta(days=ahead) for ahead in range(8))
    return next(day for day in coming if _DAYS[day.weekday()] in days and datetime.combine(day, at) > now)


def stale_facts(program: Program) -> list[str]:
    """Warnings of what a job would have a repeating run state anew each time."""
    job, warnings = program.job, []
    if numbers := [item.certificate for item in job.all_items if item.certificate]:
        warnings.append(
            f"Warning: the job has a fixed certificate number ({', '.join(numbers)}), which only one run can have. "
            "These runs leave it out, with its dates. Number each with `calexec issue`, or schedule with --once."
        )
    if job.ambient.temperature is not None and not program.bench.ambient:
        warnings.append(
            f"Warning: every run will state the job's {job.ambient.temperature:g} °C, and correct for that. "
            "To have the temperature measured, name an `ambient` logger in the bench."
        )
    return warnings


def _systemd(run: Appointment) -> Written:
    run.refuse_any("")
    escapes = str.maketrans({"\\": "\\\\", '"': '\\"', "%": "%%", "$": "$$"})
    command = " ".join(f'"{word.translate(escapes)}"' for word in run.command)
    service = f"""\
[Unit]
Description={run.name}

[Service]
Type=oneshot
ExecStart={command}
# Time for the run or its guardian to switch the outputs off.
KillMode=control-group
TimeoutStopSec=60
"""
    days = run.once or f"{','.join(day[:3] for day in run.days)} *-*-*"
    timer = f"""\
[Unit]
Description={run.name}

[Timer]
OnCalendar={days} {run.at:%H:%M}:00

[Install]
WantedBy=timers.target
"""
    files = {run.folder / f"{run.name}.service": service.encode(), run.folder / f"{run.name}.timer": timer.encode()}
    link, enable = (shlex.quote(str(path)) for path in files)
    return files, [f"systemctl --user link {link}", f"systemctl --user enable --now {enable}", "loginctl enable-linger"]


def _cron(run: Appointment) -> Written:
    run.refuse_any("\\")
    days = ",".join(str((_DAYS.index(day) + 1) % 7) for day in run.days) if len(run.days) < 7 else "*"
    command = f"{shlex.join(run.command)} >> {shlex.quote(str(run.log))} 2>&1"
    when = f"* * {days}"
    if run.once:  # cron has no field for the year
        when, command = f"{run.once.day} {run.once.month} *", f'[ "$(date +%Y)" = {run.once.year} ] && {command}'
    path = run.folder / f"{run.name}.cron"
    line = f"{run.at.minute} {run.at.hour} {when} {command}\n".replace("%", "\\%")
    return {path: line.encode()}, [f"(crontab -l; cat {shlex.quote(str(path))}) | crontab -"]


def _windows(run: Appointment) -> Written:
    run.refuse_any("%")  # Windows would expand it, and has no escape for it
    start = f"<StartBoundary>{run.once or date.today()}T{run.at:%H:%M}:00</StartBoundary>"
    once = f"    <TimeTrigger>{start}</TimeTrigger>"
    weekly = f"""\
    <CalendarTrigger>
      {start}
      <ScheduleByWeek>
        <DaysOfWeek>{"".join(f"<{day}/>" for day in run.days)}</DaysOfWeek>
        <WeeksInterval>1</WeeksInterval>
      </ScheduleByWeek>
    </CalendarTrigger>"""
    # Priority 4 is that of a program started by hand. The default, 7, is below normal.
    task = f"""\
<?xml version="1.0" encoding="UTF-16"?>
<Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
  <Triggers>
{once if run.once else weekly}
  </Triggers>
  <Settings>
    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
    <WakeToRun>true</WakeToRun>
    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
    <Priority>4</Priority>
  </Settings>
  <Actions>
    <Exec>
      <Command>{escape(subprocess.list2cmdline(run.command[:1]))}</Command>
      <Arguments>{escape(subprocess.list2cmdline([*run.command[1:], "--log", str(run.log)]))}</Arguments>
    </Exec>
  </Actions>
</Task>
"""
    path = run.folder / f"{run.name}.xml"
    return {path: task.encode("utf-16")}, [f'schtasks /Create /TN {run.name} /XML "{path}"']


WRITERS: dict[str, Callable[[Appointment], Written]] = {"systemd": _systemd, "cron": _cron, "windows": _windows}
