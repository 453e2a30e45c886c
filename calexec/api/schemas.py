"""JSON Schema and the reference of keys, both from the models that read the files."""

import json
from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from calexec.bench.station import WITHOUT_BUS
from calexec.files.certificates.model import Certificate
from calexec.files.models.bench import Bench, InstrumentEntry
from calexec.files.models.budget import BudgetFile
from calexec.files.models.job import Job
from calexec.files.models.specification import Specification
from calexec.files.parsing.model import describe
from calexec.files.parsing.scalar import Scalar
from calexec.program.step import Step, StepKeys
from calexec.steps.procedure import Procedure, step_kinds
from calexec.steps.shared.method import MethodKeys
from calexec_drivers.instruments.scpi_table import MeterTable
from calexec_drivers.registry import drivers

FILES: dict[str, type[BaseModel]] = {
    "procedure": Procedure,
    "bench": Bench,
    "job": Job,
    "budget": BudgetFile,
    "certificate": Certificate,
    "specification": Specification,
    "table": MeterTable,
}


class _Described(GenerateJsonSchema):
    """Adds each key's docstring, which editors show as help."""

    def model_schema(self, schema: core_schema.ModelSchema) -> JsonSchemaValue:
        shown, model = super().model_schema(schema), schema["cls"]
        properties = shown.get("properties", {})
        for name, text in describe(model).items():
            key = model.model_fields[name].alias or name
            if key in properties:
                properties[key]["description"] = text
        if model is InstrumentEntry:
            properties["driver"]["enum"] = [*drivers(), *WITHOUT_BUS]
        return shown

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])  # a default in SI, without its unit, would not be valid input


def schema_text(kind: str) -> str:
    schema = FILES[kind].model_json_schema(schema_generator=_Described)
    if kind == "procedure":  # steps within a step are like any other
        schema["$defs"]["Repeat"]["properties"]["steps"]["items"] = {"$ref": "#/properties/steps/items"}
    return json.dumps({"$schema": _Described.schema_dialect, **schema}, indent=1) + "\n"


def reference() -> str:
    named: dict[type[BaseModel], str] = {model: f"{kind.capitalize()} file" for kind, model in FILES.items()}
    named |= {StepKeys: "Every step", MethodKeys: "Every method"}
    named |= {kind: f"Step `{do}`" for do, kind in step_kinds().items()}
    lines = ["# Keys", "", "Every key of every file. `calexec schema --markdown` prints this page."]
    pending = list(named)
    for model in pending:
        shared = next((base for base in (MethodKeys, StepKeys) if base is not model and issubclass(model, base)), None)
        lines += ["", f"## {named[model]}", "", " ".join((model.__doc__ or "").split())]
        if shared:
            lines[-1] += f" It also takes the keys of {_link(named[shared]).lower()}."
        lines += ["", "| key | meaning |", "|---|---|"]
        docs = describe(model)
        for name, field in model.model_fields.items():
            if shared and name in shared.model_fields:
                continue
            text = docs.get(name, "") + (" **Required.**" if field.is_required() else "")
            for part in (StepKeys if each is Step else each for each in _parts(field.annotation)):
                if isinstance(part, type) and issubclass(part, BaseModel):
                    if part not in named:
                        named[part] = part.__name__
                        pending.append(part)
                    text += f" See {_link(named[part])}."
            if len(choices := [f"`{_typed(part)}`" for part in _parts(field.annotation) if isinstance(part, str)]) > 1:
                text += f" One of {', '.join(choices)}."
            if isinstance(field.default, str | int | float) and field.default and name != "format":
                text += f" Default: {_default(field)}."
            lines.append(f"| `{field.alias or name}` | {text.replace('|', chr(92) + '|')} |")
    return "\n".join(lines) + "\n"


def _typed(value: object) -> str:
    """As a user would type it."""
    if isinstance(value, str):
        return {"\n": "LF", "\r": "CR", "\r\n": "CRLF", "": "none"}.get(value, value)
    return str(value).lower().removesuffix(".0")


def _default(field: FieldInfo) -> str:
    units = [each.unit for each in field.metadata if isinstance(each, Scalar) and each.unit]
    return f"`{' '.join([_typed(field.default), *units])}`"


def _parts(annotation: Any) -> Iterator[Any]:
    arguments = get_args(annotation)
    yield from dict.fromkeys(part for argument in arguments for part in _parts(argument)) if arguments else [annotation]


def _link(heading: str) -> str:
    return f"[{heading}](#{heading.lower().replace('`', '').replace(' ', '-')})"
