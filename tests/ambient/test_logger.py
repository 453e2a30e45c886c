"""Loggers' files as their makers write them, and what commands print."""

import os
import sys
import time
from datetime import UTC, datetime, timedelta

import pytest

from calexec.ambient.logger import LoggerFault, read_logger
from calexec.files.models.ambient import AmbientLogger
from calexec.record.run import AmbientReading
from processes import posix

NOW = datetime(2027, 4, 23, 14, 30).astimezone()
IN_UTC = f"{NOW.astimezone(UTC):%Y-%m-%dT%H:%M:%S}"


def read(folder, text, encoding="utf-8", now=NOW, **keys):
    (folder / "room.csv").write_bytes(text.encode(encoding))
    return read_logger(AmbientLogger(**{"file": "room.csv", "within": "0 K"} | keys), folder, now)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("time,temperature,humidity\n2027-04-23 14:30:00,23.5,45\n", {}),
        (
            "Logger 7;Raum 2\r\nStartzeit;23.04.2027 08:00\r\n\r\n"
            "Datum;Uhrzeit;Temp. [°C];rF [%];Taupunkt [°C]\r\n23.04.27;14:30;23,5;45,0;11,0\r\n",
            {},
        ),
        ('"#","Date Time","Temp, °F","RH, %"\n1,04/23/27 02:30:00 PM,74.3,45\n', {}),
        ("Time\tAir\tRH\n\tK\t%\n23 Apr 2027 14:30\t296.65\t45\n", {"columns": {"temperature": "air"}}),
        (f"timestamp,temp_c,rh\n{IN_UTC}Z,23.5,0.45\n", {}),
        (f"Time (UTC),T,Humidity\n{IN_UTC},23.5 °C,45 %RH", {}),
        (f"time,temp,hum\n{NOW.timestamp():.0f},23.5,45\n", {}),
        ("time;temp 1;temp 2;rh\n2027-04-23 14:30;30;23.5;45\n", {"columns": {"temperature": "temp 2"}}),
        ("time,temp,rh\n2027-04-23 14:30,23.5,45\n2027-04-23 14:00,21.0,40\n", {}),  # the newest first
        ("time,rh,temp\n2027-04-23 14:30,45,23.5\n2027-04-23 14:31,45,2", {}),  # half written
        ("time,temp,rh\n2027-04-23 14:30,23.5,45\n2027-04-23 14:31,---,45\n2027-04-23 14:32,85.0,45\nEnd\n", {}),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_the_latest_reading(tmp_path, text, keys, encoding):
    assert read(tmp_path, text, encoding, **keys)[-1] == AmbientReading(NOW, 23.5, 0.45)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2027-04-23 14:30,23.5,45\n", "no header"),
        ("time,temp\n", "no reading below"),
        ("time,temp\n14:30:00,23.5\n", "no date with a time"),
        ("time,temp\n2027-04-23 14:30,68.0\n", "put its unit in the heading"),
        ("time,temp,rh\n2027-04-23 14:30,23,5,45,0\n", "decimal comma"),
        ("time,temp in,temp out\n2027-04-23 14:30,23.5,9\n", "Name one"),
        ("time,volts\n2027-04-23 14:30,23.5\n", "no column gives the temperature"),
        ("time,temp\n04/05/2027 14:30,23.5\n", "dates: day-first"),
    ],
)
def test_what_is_in_doubt_is_refused(tmp_path, text, words):
    with pytest.raises(LoggerFault, match=words):
        read(tmp_path, text)


def test_stray_bytes_spoil_only_their_row(tmp_path):
    text = "time,temp\n2027-04-23 14:29,2\0\0\0\n2027-04-23 14:30,23.5\n2027-04-23 14:31,2\x1b3\n"
    assert read(tmp_path, text) == [AmbientReading(NOW, 23.5)]


def test_the_order_of_a_date_comes_from_the_bench_or_from_another_row(tmp_path):
    assert read(tmp_path, "time,temp\n04/05/2027 14:30,23.5\n", dates="month-first")[-1].time.month == 4
    assert read(tmp_path, "time,temp\n30/04/2027 14:30,23.5\n04/05/2027 14:30,23.5\n")[-1].time.month == 5


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be"])
def test_only_the_ends_of_a_long_file_are_read(tmp_path, encoding):
    rows = "".join(f"{NOW - timedelta(minutes=n):%Y-%m-%d %H:%M};{23 + n % 2},5\r\n" for n in range(12_000, -1, -1))
    readings = read(tmp_path, f"Zeit;°C\r\n{rows}", encoding)
    assert len(readings) < 12_000 and {each.temperature for each in readings} == {23.5, 24.5}
    assert readings[-1] == AmbientReading(NOW, 23.5)


def test_the_newest_of_daily_files_that_has_a_reading(tmp_path):
    for day, row in enumerate(("2027-04-22 14:30,20\n", "2027-04-23 14:30,23.5\n", ""), 1):
        (path := tmp_path / f"day-{day}.csv").write_text(f"time,temp\n{row}", encoding="utf-8")
        os.utime(path, (1e9 + day, 1e9 + day))
    assert read(tmp_path, "", file="day-*.csv") == [AmbientReading(NOW, 23.5)]


@posix
def test_the_hour_that_comes_twice_is_not_stale(tmp_path, monkeypatch):
    try:
        with monkeypatch.context() as patch:
            patch.setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3")
            time.tzset()
            for hour in (0, 1):
                now = datetime(2027, 10, 31, hour, 30, tzinfo=UTC)
                assert read(tmp_path, "time,temp\n2027-10-31 02:30,23.5\n", now=now)[-1].time == now
    finally:
        time.tzset()


@pytest.mark.parametrize(
    "printed", ["23.5 45", "23,5;45,0", "74.3 F, 45 %", '{"temperature": 23.5, "humidity": 45}', "temp,rh\n23.5,45"]
)
def test_what_a_command_may_print(tmp_path, printed):
    logger = AmbientLogger(command=(sys.executable, "-S", "-c", f"print({printed!r})"), within="0 K")
    assert read_logger(logger, tmp_path, NOW) == [AmbientReading(NOW, 23.5, 0.45)]
