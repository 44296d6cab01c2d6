"""From the balance of a joint to the force in every bar of a curved truss."""

from curvegen.derive import Derivation, Worksheet

from .accuracy import accuracy
from .ends import derive_end_terms, derive_inflection, derive_tips
from .equations import EQUATIONS
from .members import BARS
from .one_load import derive_one_load
from .plan import Straightened, derive_any_plan
from .reference import Statics
from .routines import emit_geometry, emit_series, emit_statics
from .sector import derive_sector
from .station import solve_station
from .symbols import SIDES


def steps(sheet: Worksheet) -> None:
    station = solve_station(sheet)

    sheet.progress("any plan")
    beams = [Straightened.of(sheet, station, side) for side in SIDES]
    basic_equation = derive_any_plan(sheet, station, beams)

    sheet.progress("the sector")
    sector = derive_sector(sheet, station, basic_equation)
    derive_one_load(sheet, station, sector)

    sheet.progress("triangular ends and S-curves")
    tips = derive_tips(sheet, station)
    ends = {p: derive_end_terms(sheet, station, sector, p, tips[p]) for p in tips}
    inflection = derive_inflection(sheet, station)

    emit_geometry(sheet, station)
    emit_statics(sheet, station)
    emit_series(sheet, station, sector)
    statics = Statics(station, tips)
    sheet.require(accuracy(statics))
    sheet.extras.update(bars=BARS)  # for the template; the rest is for the audit
    sheet.extras.update(station=station, statics=statics, beams=beams, sector=sector)
    sheet.extras.update(ends=ends, inflection=inflection)


derivation = Derivation(
    name="curved_truss",
    title="Statically determinate curved trusses",
    source="Murakami and Aida (1969), Analysis of Statically Determinate Curved Trusses",
    equations=EQUATIONS,
    steps=steps,
    template="curved_truss.py.jinja",
    strict=True,
)
