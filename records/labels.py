"""One spelling for each earthquake, and the direction that a component's label stands for."""

import re

# Sources that omit PEER's sequence number mean these main shocks. Elsewhere they mean number 1.
_MAIN_SHOCKS = {
    ("Imperial Valley", 1940): 2,
    ("Imperial Valley", 1979): 6,
    ("Superstition Hills", 1987): 2,
    ("Parkfield", 2004): 2,
}
_SPELLINGS = {
    "Erzican": "Erzincan",
    "Erzikan": "Erzincan",
    "Chichi": "Chi-Chi",
    "Chi Chi": "Chi-Chi",
    "Superstitn Hills": "Superstition Hills",
}
_COMPASS = {"N": 0.0, "E": 90.0, "S": 180.0, "W": 270.0}
_CARDINAL = re.compile(r"(?:[HBEC][NGLH])?([NESW])(?:-?[NESW]\d?|ORTH|AST|OUTH|EST)?")
_VERTICAL = re.compile(r"(?:[HBEC][NGLH])?Z|U-?D\d?|UP|U|V\d?|VER(?:T|TICAL)?|VRT|DWN|DOWN|DN")


def earthquake_name(name: str, year: int) -> str:
    """ "Northridge 1994" for Northridge, NORTHRIDGE and Northridge-01; aftershocks keep their -NN.

    The country after a comma is left out, since sources differ on it.
    """
    numbers = re.findall(r"-(\d\d)\b", name)
    place = " ".join(re.sub(r"-\d\d\b", "", name).split(",")[0].split()).title()
    place = _SPELLINGS.get(place, place)
    if numbers and int(numbers[0]) != _MAIN_SHOCKS.get((place, year), 1):
        place += f"-{numbers[0]}"
    return f"{place} {year}"


def is_vertical(component: str) -> bool:
    return bool(_VERTICAL.fullmatch(component.strip().upper()))


def azimuth_of(component: str) -> float | None:
    """Degrees clockwise from north for labels like 230, N-S, HNE and S16E; None for L, T or H1."""
    label = component.strip().upper()
    if re.fullmatch(r"\d{1,3}(\.\d+)?", label):
        return float(label) % 360 if float(label) <= 360 else None
    if bearing := re.fullmatch(r"([NS])(\d\d?)([EW])", label):
        turn = 1 if bearing[1] + bearing[3] in ("NE", "SW") else -1
        return (_COMPASS[bearing[1]] + turn * int(bearing[2])) % 360
    # Networks disagree on which way "WE" and "SN" are positive.
    if (cardinal := _CARDINAL.fullmatch(label)) and not re.match(r"W-?E(?!ST)|S-?N", label):
        return _COMPASS[cardinal[1]]
    return None
