"""One spelling for each earthquake, and the direction that a component's label stands for."""

import re
import unicodedata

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
_AFTERWORD = re.compile(
    r"(?: (?:Eq|Earthquake|Alaska|Armenia|Ca|Canada|China|Greece|Iran|Italy|Japan|Mexico"
    r"|New Zealand|Nicaragua|Taiwan|Turkey|Ussr|Yugoslavia))+$"
)
_COMPASS = {"N": 0.0, "E": 90.0, "S": 180.0, "W": 270.0}
_CARDINAL = re.compile(r"(?:[HBEC][NGLH])?([NESW])(?:-?[NESW]\d?|ORTH|AST|OUTH|EST)?")
_VERTICAL = re.compile(r"(?:[HBEC][NGLH])?Z|U-?D\d?|UP|U|V|V1|VER(?:T|TICAL)?|VRT|DWN|DOWN|DN")


def earthquake_name(name: str, year: int) -> str:
    """One label, such as Northridge 1994, for Northridge, NORTHRIDGE and Northridge-01.

    Aftershocks keep their number. The country is left out, since sources differ on it.
    """
    name = unicodedata.normalize("NFKC", name)
    numbers = re.findall(r"-(\d\d)\b", name)
    words = re.split("[,_]", re.sub(r"-\d\d\b", "", name))[0].split()
    place = _AFTERWORD.sub("", " ".join(words).title())
    place = _SPELLINGS.get(place, place)
    if numbers and int(numbers[0]) != _MAIN_SHOCKS.get((place, year), 1):
        place += f"-{numbers[0]}"
    elif "aftershock" in name.lower() and "Aftershock" not in place:
        place += " Aftershock"
    return f"{place} {year}"


def typed_earthquake(label: str) -> str:
    """A user's label. A name and a year are spelt as PEER files and the suites spell them."""
    label = " ".join(label.split())
    if dated := re.fullmatch(r"(\D.{0,100}?)[ ,]+((?:19|20)\d\d)", label):
        return earthquake_name(dated[1], int(dated[2]))
    return label


def is_vertical(component: str) -> bool:
    words = re.split(r"[\s_]+", component.strip().upper())
    return any(_VERTICAL.fullmatch(word) for word in words)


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
