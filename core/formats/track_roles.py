"""What the columns of a track table are called in English, German and French, and how mileposts are written."""

import re
from dataclasses import replace

from ..errors import InputError, quoted
from ..units import kinds
from .columns import Column, Sheet, is_empty
from .grid import Cell
from .headings import Role, plain

MILE = 1609.344
RISING = {"up", "u", "r", "rise", "rising", "+", "s", "steigung", "steigend", "aufwarts", "bergauf", "rampe", "montee"}
FALLING = {
    "down",
    "d",
    "f",
    "fall",
    "falling",
    "g",
    "gefalle",
    "fallend",
    "abwarts",
    "bergab",
    "p",
    "pente",
    "descente",
}
_LEVEL = {"level", "l", "eben", "palier"}
_SLOPE = r"gradient\w*|grade|slope|incline|\w*neigung|steigung|rampe|declivite|pente|rising"
_HEIGHT = r"height|elevation|elev|altitude|\w*hohe|hauteur|cote|kote|niveau|level"
_POSITION = (
    r"position|pos|distance|distanz|dist|chainage|mileage|milepost|\w*kilomet\w+|station\w*|entfernung|weg|strecke|pk"
    r"|start|from|von|ab|anfang|beginn?|debut|abscisse|miles?"
)
_END = "end|ende|bis|fin|to"
_OTHER_LENGTHS = r"curve|bogen\w*|courbe|platform|bahnsteig\w*|tunnel\w*|quai"

# In order of precedence: "speed limit from" is a speed, and "start height" a height.
ROLES = (
    Role(
        "dwell", kinds.TIME, r"dwell|haltezeit|haltedaur|aufenthalt\w*|arret|stationnement", "halt|stop", "dwell-unit"
    ),
    Role(
        "speed",
        kinds.SPEED,
        r"speed|limit\w*|\w*geschwindigkeit\w*|vitesse|vmax|vzul|tempo|psr",
        r"v( .*)?|km h|mph",
        "speed-unit",
    ),
    Role("cant", kinds.DIMENSION, r"cant|superelevation|uberhohung|devers", "", "cant-unit"),
    Role("widening", kinds.DIMENSION, r"widening|\w*erweiterung|surecartement", "", "widening-unit"),
    Role("gradient", kinds.GRADIENT, _SLOPE, r"i( .*)?|‰|%|promille", "gradient-unit"),
    Role("fall", kinds.GRADIENT, "gefalle|falling", "fall", "gradient-unit"),
    Role("height", kinds.LENGTH, _HEIGHT, r"(h|z|ele|alt)( .*)?", "height-unit", unless="crossings?|passage"),
    Role("end-height", kinds.LENGTH, "endhohe", "", "height-unit"),
    Role("curvature", kinds.CURVATURE, "curvature|krummung|courbure", "", "curvature-unit"),
    Role(
        "radius",
        kinds.RADIUS,
        r"\w*radius|radii|rayon|\w*halbmesser|curve|courbe|bogen|kurve",
        r"r( .*)?",
        "radius-unit",
        unless="length|lange|longuur|no|nr|number|deg|degrees?",
    ),
    Role("rail", None, r"rail|adhesion|schienenzustand|adherence"),
    Role("sense", None, "direction|richtung|sens"),
    Role(
        "chains",
        kinds.DISTANCE,
        "chains?|yards?",
        "ch|chs|yds?",
        "position-unit",
        unless="miles?|m|chainage|position|length|distance",
    ),
    Role("end-chains", kinds.DISTANCE, "endchains", "", "position-unit"),
    Role("length", kinds.DISTANCE, r"length|\w*lange|longuur", r"l( .*)?", "position-unit", unless=_OTHER_LENGTHS),
    Role("end", kinds.DISTANCE, _END, r"a( .*)?", "position-unit"),
    Role("position", kinds.DISTANCE, _POSITION, r"(s|x|km|mi|m|de|mp|metres|meters?)( .*)?|.* km", "position-unit"),
    Role(
        "name", None, r"\w*name|place|station|location|ort|bahnhof|haltestelle|betriebsstelle|bezeichnung|nom|gare|lieu"
    ),
    Role("signal", None, "signals?|signale|signaux"),
)
_BY_NAME = {role.name: role for role in ROLES}


def with_track_roles(sheet: Sheet) -> Sheet:
    """Settle the roles that depend on the other columns, or on the cells."""
    if sheet.options.columns:
        return sheet
    return replace(sheet, columns=tuple(_settled(sheet, column) for column in sheet.columns))


def _settled(sheet: Sheet, column: Column) -> Column:
    role, heading = column.role.name if column.role else "", plain(column.heading)
    words = {plain(str(row.cell(column.index))) for row in sheet.rows[:200] if not is_empty(row.cell(column.index))}
    if words & FALLING and words <= RISING | FALLING | _LEVEL and not (column.role and column.unit):
        role = "sense"
    elif role == "gradient" and "pente" in heading and len(sheet.all(role)) > 1:
        role = "fall"  # as against "rampe"
    elif (
        role in ("height", "chains")
        and column is not sheet.column(role)
        and (role == "chains" or re.search(rf"\b({_END})\b", heading))
    ):
        role = f"end-{role}"
    elif role in ("position", "end") and column.unit in (None, "m", "M") and sheet.column("chains"):
        return replace(column, unit="mi")
    return replace(column, role=_BY_NAME.get(role))


def milepost(cell: Cell, heading: str) -> float | None:
    """The metres of a position written as 12+345, 10,4+50, or miles.chains or miles.yards under such a heading."""
    text = cell if isinstance(cell, str) else f"{cell:.4f}"
    if posts := re.fullmatch(r"(?i)(?:km |pk )?(-?)(\d{1,5})(?:[.,](\d) ?\+ ?(\d\d)| ?\+ ?(\d{3}))([.,]\d+)?", text):
        sign, km, hectometre, rest, metres, fraction = (part or "" for part in posts.groups())
        return float(f"{sign}{km}{hectometre}{rest}{metres}{fraction.replace(',', '.')}")
    minor = re.search(r"\b(?:miles?|m)\W+(?:and )?(ch|y)", heading)
    if not minor or not (both := re.fullmatch(r"(\d{1,5})(?:([-.,: ]+)(\d{1,4}))?", text)):
        return None
    digits, per_mile = (2, 80) if minor[1] == "ch" else (4, 1760)
    # A spreadsheet drops the zero of 1.20.
    part = int((both[3] or "").rstrip("0").ljust(digits, "0") if both[2] in (".", ",") else both[3] or 0)
    if part >= per_mile:
        raise InputError(f"{quoted(text)} has more {'chains' if digits == 2 else 'yards'} than a mile")
    return (int(both[1]) + part / per_mile) * MILE
