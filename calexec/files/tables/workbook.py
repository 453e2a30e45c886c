"""The cells of an XLSX workbook, as text that says what Excel shows, with every stored digit."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any
from xml.etree.ElementTree import Element

from calexec.files.errors import InputError
from calexec.files.parsing.place import Place, refusal
from calexec.files.parsing.reader import MAX_BYTES
from calexec.files.parsing.xml_file import parse_xml
from calexec.files.parsing.yaml_limits import MAX_POINTS, MAX_VALUES
from calexec.files.tables.cells import MAX_COLUMNS, Exact, Sheet

Skip = Callable[[Place, str], None]  # is told of what is left out

_PICTURES = 10  # times MAX_BYTES, as a scanned page packs well


def read_sheets(data: bytes, name: str, skip: Skip) -> list[Sheet]:
    import openpyxl

    try:
        _refuse_excess(data, name)
        with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
    except InputError:
        raise
    except Exception:  # openpyxl passes on whatever a damaged part causes
        raise refusal(Place(name), "This workbook cannot be read. Save it again as .xlsx, with no password.") from None
    sheets = []
    for sheet in book.worksheets:
        place = Place(f"{name}[{sheet.title}]" if len(book.worksheets) > 1 else name)
        if sheet.sheet_state == "visible":
            sheets.append(Sheet(place.file, sheet.title, _rows(sheet, place, skip)))
        else:
            skip(place, "the whole sheet, which is hidden")
    if sum(len(sheet.rows) for sheet in sheets) > MAX_POINTS:
        raise refusal(Place(name), f"There are more than {MAX_POINTS} rows. Split the file.")
    return sheets


def _refuse_excess(data: bytes, name: str) -> None:
    """Before openpyxl builds anything. A part never unpacks to more than the size that it declares."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        text = [part for part in parts if not re.search(r"(?i)\.(png|jpe?g|gif|bmp|tiff?|[ew]mf|bin)$", part.filename)]
        if any(sum(x.file_size for x in some) > times * MAX_BYTES for some, times in ((text, 1), (parts, _PICTURES))):
            cure = "Save the sheets that matter alone, or as CSV."
            raise refusal(Place(name), f"Unpacked, the workbook is larger than {MAX_BYTES / 1e6:g} MB. {cure}")
        spanned = 0
        for part in (part for part in text if part.filename.endswith((".xml", ".rels"))):
            root = parse_xml(archive.read(part), f"{name}[{part.filename}]")[0]
            spanned += sum(_area(x.get("ref", "A1")) for x in root.iter() if x.tag in ("mergeCell", "hyperlink"))
            if cell := next((cell.get("r") for cell in root.iter("c") if _is_not_calculated(cell)), None):
                cure = "Open the workbook in a spreadsheet program, and save it."
                raise refusal(Place(name), f"The formula in {cell} has no stored result. {cure}")
        if spanned > MAX_VALUES:
            raise refusal(Place(name), f"More than {MAX_VALUES} cells are merged or linked. Unmerge them.")


def _is_not_calculated(cell: Element) -> bool:
    return cell.find("f") is not None and not cell.findtext("v") and cell.get("t") != "str"


def _area(reference: str) -> int:
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(reference)
    return (abs(right - left) + 1) * (abs(bottom - top) + 1) if left and top and right and bottom else MAX_VALUES + 1


def _rows(sheet: Any, place: Place, skip: Skip) -> list[tuple[int, list[str]]]:
    filled: dict[int, dict[int, str]] = {}
    for (row, column), cell in sheet._cells.items():  # iter_rows would make every empty cell up to the farthest style
        if text := _text(cell):
            if column > MAX_COLUMNS:
                raise refusal(Place(place.file, row), f"There are more than {MAX_COLUMNS} columns. Remove some.")
            filled.setdefault(row, {})[column] = text
        if cell.comment:
            skip(Place(place.file, row), f"the comment on {cell.coordinate}: {cell.comment.text}")
    for merged in sheet.merged_cells.ranges:
        if first := filled.get(merged.min_row, {}).get(merged.min_col):
            for row in (row for row in range(merged.min_row, merged.max_row + 1) if row in filled):
                filled[row][merged.min_col] = first
    return [(row, [cells.get(n + 1, "") for n in range(max(cells))]) for row, cells in sorted(filled.items())]


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else re.sub(r"[^\S\n]+", " ", str(value)).strip()
    # A number's format may hold its unit, its trailing zeros, or the leading zeros of a serial number.
    shape = re.sub(r"\[\$([^\]-]+)[^\]]*\]", r'"\1"', cell.number_format)  # a unit that was set as a currency
    shape = re.sub(r"\[[^\]]*\]|[_*].", "", shape).split(";")[0]
    literal = r'"([^"]*)"|\\(.)|([µΩ])'
    unit = re.sub(r"\+/-|[±<≤()]", "", "".join(map("".join, re.findall(literal, shape)))).strip(" +")
    shape, number = re.sub(literal, "", shape).strip(), Decimal(f"{value:.15g}")
    if "%" in shape:
        number, unit = number.scaleb(2), "%"
    elif shape.endswith(","):  # shown in thousands
        number = number.scaleb(-3 * (len(shape) - len(shape.rstrip(","))))
    zeros = re.search(r"\.(0+)(?![0#]*[eE])", shape)
    digits = f"{number:.{max(len(zeros[1]) if zeros else 0, -int(number.as_tuple().exponent))}f}"
    digits = digits.zfill(len(shape)) if set(shape) == {"0"} and number > 0 else digits
    return Exact(f"{digits} {unit}" if re.search(r"[^\W\d]|[%‰]|10\W?[-⁻]", unit) else digits)
