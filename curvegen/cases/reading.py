"""Reading a case file, and refusing one that cannot be solved."""

import unicodedata
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import numpy as np
import pydantic

from ..errors import InputError
from ..files import read_text
from . import limits
from .influences import Request, read_requests
from .loadings import LoadCase, Loading
from .model import NAMES, Dimension, Field, Model, adapter
from .piecewise import Array
from .schema import (
    Refusal,
    Table,
    checked,
    choice,
    construct,
    deciding_key,
    extended,
    within,
)
from .syntax import parse
from .vehicles import Traffic, Vehicle

Tables = list[dict[str, Any]]
Factors = Mapping[str, float]


def _line(text: str) -> str:
    """Text that can be shown as it is: no control codes, for a terminal or in XML."""
    if any(
        unicodedata.category(char) in ("Cc", "Zl", "Zp") or char in "\ufffe\uffff"
        for char in text
    ):
        raise ValueError(f"must be one line of text, got {text[:40]!r}")
    if len(text) > limits.NAME_LENGTH:
        raise ValueError(f"is longer than the limit of {limits.NAME_LENGTH} characters")
    return text.strip()


def _name(text: str) -> str:
    if not text.strip():
        raise ValueError("is empty")
    return _line(text)


def _refuse_twin(name: str, names: Container[str]) -> None:
    if name in names:
        raise ValueError(f"the name {name!r} is already in use")


Name = Annotated[str, pydantic.AfterValidator(_name)]


class Units(Table):
    """Names for labels. Nothing is converted."""

    force: Name
    length: Name

    def of(self, dimension: Dimension) -> str:
        """Such as "kN m"; empty if the file does not say."""
        return dimension.named(self.force, self.length) if self.force else ""


_NO_UNITS = Units.model_construct(force="", length="")


class _File(Table):
    format: int = 1
    title: Annotated[str, pydantic.AfterValidator(_line)] = ""
    model: Name
    units: dict[str, Any] | None = None
    structure: dict[str, Any]
    loads: Annotated[Tables, pydantic.Field(max_length=limits.LOADS)] = []
    combinations: dict[str, dict[str, pydantic.FiniteFloat]] = {}
    vehicles: Annotated[Tables, pydantic.Field(max_length=limits.LOADINGS)] = []
    influence: Annotated[Tables, pydantic.Field(max_length=limits.INFLUENCES)] = []
    output: dict[str, Any] = {}


class _Output(Table):
    fields: Annotated[list[str], pydantic.Field(min_length=1)] = []


class _Stations(_Output):
    x: Annotated[
        list[float], pydantic.Field(min_length=1, max_length=limits.STATIONS)
    ] = []
    stations: Annotated[int, pydantic.Field(ge=2, le=limits.STATIONS)] = 0


class _Load(Table):
    type: Name
    case: Name = "default"


class _Vehicle(Table):
    name: Name = "vehicle"
    axles: list[float] = []
    spacings: list[float] = []
    lane_load: float = 0


@dataclass(frozen=True)
class Case:
    """All that a case file asks for. `loadings` has cases, vehicles and combinations."""

    path: Path
    text: str
    title: str
    model_name: str
    units: Units
    model: Model
    x: Array
    fields: Sequence[Field]
    cases: Mapping[str, LoadCase]
    traffic: Mapping[str, Traffic]
    combinations: Mapping[str, Factors]
    loadings: Mapping[str, Loading]
    influences: Sequence[Request]


def read_case(path: Path, solver: Path | None = None) -> Case:
    """Read and check a file. An InputError names the file, the key and the cause."""
    text = read_text(path, limit=limits.FILE_BYTES)
    try:
        return _case(path, text, solver)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{path}: {error}") from None


def _case(path: Path, text: str, solver: Path | None) -> Case:
    data = parse(text)
    # Another format may have other keys, so this is asked before anything else.
    if isinstance(data.get("format"), int) and data["format"] != 1:
        raise Refusal(f"this curvegen reads format 1, not {data['format']}", "format")
    file = checked(_File, data)
    with within("model"):
        model_name = choice(file.model, NAMES)
    kind = adapter(model_name, solver)
    with within("units"):
        units = _NO_UNITS if file.units is None else checked(Units, file.units)
    with within("structure"):
        structure = kind.build(file.structure)
    with within("output"):
        model, x, fields = _output(kind, structure, file.output)
    cases = _load_cases(model, file.loads)
    traffic = _traffic(model, file.vehicles, cases)
    combinations = _combinations(file.combinations, cases, traffic)
    loadings = _loadings(model, cases, traffic, combinations)
    _check_size(model, x, fields, loadings)
    return Case(
        path=path,
        text=text,
        title=file.title or path.stem,
        model_name=model_name,
        units=units,
        model=model,
        x=x,
        fields=fields,
        cases=cases,
        traffic=traffic,
        combinations=combinations,
        loadings=loadings,
        influences=read_requests(model, file.influence),
    )


def _output(
    kind: type[Model], structure: Any, table: dict[str, Any]
) -> tuple[Model, Array, list[Field]]:
    schema = _Stations if any(field.along for field in kind.fields) else _Output
    given = checked(extended(schema, kind.output_keys), table).given()
    model = kind(structure, **{k: given[k] for k in kind.output_keys if k in given})
    if "x" in given and "stations" in given:
        raise Refusal("give either x or stations, not both")
    x = np.array(given["x"]) if "x" in given else model.stations()
    if "stations" in given:
        x = np.linspace(0, model.length, given["stations"])
    LoadCase(model, []).values(model.fields[0], x, "left")  # The solver's own checks.
    by_name = {field.name: field for field in model.fields}
    with within("fields"):
        names = [choice(name, by_name) for name in given.get("fields", by_name)]
    return model, x, [by_name[name] for name in dict.fromkeys(names)]


def _load_cases(model: Model, tables: Tables) -> dict[str, LoadCase]:
    by_case: dict[str, list[Any]] = {}
    for index, table in enumerate(tables):
        with within("loads", index):
            name, load = _load(model, table)
            # Solving it alone lets the message say which load is off the bridge.
            LoadCase(model, [load]).values(model.fields[0], np.zeros(1), "left")
        by_case.setdefault(name, []).append(load)
    return {name: LoadCase(model, loads) for name, loads in by_case.items()}


def _load(model: Model, table: dict[str, Any]) -> tuple[str, Any]:
    kind = deciding_key(table, "type")
    with within("type"):
        make = model.loads[choice(kind, model.loads)]
    own = {key: table[key] for key in _Load.model_fields if key in table}
    rest = {key: value for key, value in table.items() if key not in own}
    load = construct(make, rest, also=_Load.model_fields, **model.load_keys)
    return checked(_Load, own).case, load


def _traffic(
    model: Model, tables: Tables, cases: Mapping[str, LoadCase]
) -> dict[str, Traffic]:
    traffic: dict[str, Traffic] = {}
    for index, table in enumerate(tables):
        with within("vehicles", index):
            keys = checked(extended(_Vehicle, model.lane_keys), table)
            with within("name"):
                _refuse_twin(keys.name, [*cases, *traffic])
            arguments = {k: v for k, v in keys.given().items() if k != "name"}
            traffic[keys.name] = Traffic(model, Vehicle(**arguments))
    return traffic


def _combinations(
    tables: Mapping[str, Factors],
    cases: Mapping[str, LoadCase],
    traffic: Mapping[str, Traffic],
) -> dict[str, Factors]:
    count = len(cases) + len(traffic) + len(tables)
    if count > limits.LOADINGS:
        raise Refusal(
            f"has {count} load cases, vehicles and combinations, over the limit of "
            f"{limits.LOADINGS}"
        )
    combinations: dict[str, Factors] = {}
    for name, table in tables.items():
        with within("combinations", name):
            _refuse_twin(_name(name), [*cases, *traffic, *combinations])
            factors = {choice(part, [*cases, *traffic]): table[part] for part in table}
            if not factors or len(factors) < len(table):
                raise Refusal("must name load cases or vehicles, each once")
            for part, factor in factors.items():
                if part in traffic and factor < 0:
                    raise Refusal("a vehicle's factor must not be negative", part)
            combinations[_name(name)] = factors
    return combinations


def _loadings(
    model: Model,
    cases: Mapping[str, LoadCase],
    traffic: Mapping[str, Traffic],
    combinations: Mapping[str, Factors],
) -> dict[str, Loading]:
    alone: dict[str, Factors] = {name: {name: 1} for name in (*cases, *traffic)}
    return {
        name: Loading(
            model,
            [(factor, cases[n]) for n, factor in factors.items() if n in cases],
            [(factor, traffic[n]) for n, factor in factors.items() if n in traffic],
        )
        for name, factors in (alone | dict(combinations)).items()
    }


def _check_size(
    model: Model, x: Array, fields: Sequence[Field], loadings: Mapping[str, Loading]
) -> None:
    advice = "ask for fewer stations or fields under [output], or split the file"
    results = len(loadings) * sum(
        np.prod(model.shape(field)) * (x.size if field.along else 1) for field in fields
    )
    if results > limits.RESULTS:
        raise Refusal(
            f"asks for {results:.0f} results, over the limit of {limits.RESULTS}; {advice}"
        )
    steps = sum(each.steps(field, x) for each in loadings.values() for field in fields)
    if steps > limits.STEPS:
        raise Refusal(
            f"would take {steps / limits.STEPS:.1f} times the limit of work; {advice}"
        )
