"""From the balance of a joint to the force in every bar of a curved truss."""

from curvegen.derive import Derivation, Worksheet

from .accuracy import accuracy
from .ends import derive_inflection, derive_tips
from .equations import EQUATIONS
from .members import BARS
from .one_load import derive_one_load
from .plan import derive_any_plan
from .reference import Statics
from .routines import emit_geometry, emit_series, emit_statics
from .sector import derive_sector
from .station import solve_station


def steps(sheet: Worksheet) -> None:
    station = solve_station(sheet)
    sheet.progress("the basic equation")
    basic_equation = derive_any_plan(sheet, station)
    sheet.progress("the sector")
    sector = derive_sector(sheet, station, basic_equation)
    derive_one_load(sheet, station, sector)
    sheet.progress("triangular ends and S-curves")
    tips = derive_tips(sheet, station, sector)
    derive_inflection(sheet, station)

    emit_geometry(sheet, station)
    emit_statics(sheet, station)
    emit_series(sheet, station, sector)
    statics = Statics(station, tips)
    sheet.require(accuracy(statics))
    sheet.extras.update(bars=BARS, station=station, sector=sector, statics=statics)


derivation = Derivation(
    name="curved_truss",
    title="Statically determinate curved trusses",
    source="Murakami and Aida (1969), Analysis of Statically Determinate Curved Trusses",
    equations=EQUATIONS,
    steps=steps,
    template="curved_truss.py.jinja",
)
