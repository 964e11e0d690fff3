"""What a table's headings mean."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

Synonyms = Mapping[str, str]  # meaning: its headings, in lower case and without punctuation

STOP_COLUMNS: Synonyms = {
    "id": "id stopid customerid custid custno customerno customernumber orderid locationid "
    "nodeid node no nr number code ref reference",
    "name": "name stopname customername locationname customer client stop location label title",
    "x": "x xcoord xcoordinate coordx easting",
    "y": "y ycoord ycoordinate coordy northing",
    "lat": "lat latitude",
    "lon": "lon lng long longitude",
    "demand": "demand load quantity qty weight volume amount units size pallets parcels",
    "ready": "ready readytime open opens opening openingtime opentime earliest earliesttime "
    "earlieststart earliestarrival start starttime from timefrom twstart twfrom twearly twopen "
    "windowstart windowopen windowfrom timewindowstart timewindowfrom",
    "due": "due duetime duedate close closes closing closingtime closetime latest latesttime "
    "lateststart latestarrival end endtime to until timeto deadline twend twto twlate twclose "
    "windowend windowclose windowto timewindowend timewindowto",
    "window": "window timewindow hours openinghours",
    "service": "service servicetime serviceduration duration stoptime dwell dwelltime "
    "unloadtime unloadingtime",
    "type": "type kind role stoptype",
    "depot": "depot isdepot",
}

# By unit: the factor that gives minutes or kilometres.
_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), 1 / 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 60.0),
    **dict.fromkeys(("m", "min", "mins", "minutes", "km", "kg", "deg", "degrees"), 1.0),
    **dict.fromkeys(("metres", "meters"), 1e-3),
}


class Heading(NamedTuple):
    meaning: str
    scale: float  # from a unit in the heading, such as "service (s)"
    exact: bool  # whether it is the meaning's own name, rather than a synonym


def interpret(text: str, synonyms: Synonyms) -> Heading | None:
    folded = unicodedata.normalize("NFKC", text[:100]).casefold()
    bare, *notes = re.split(r"[(\[]", folded)
    words = re.findall(r"\w+", bare.replace("_", " "))
    unit = "".join(re.findall(r"[a-z]", "".join(notes)))
    spellings = [("".join(words), unit)]
    if len(words) > 1 and words[-1] in _UNITS:
        spellings.append(("".join(words[:-1]), words[-1]))
    for key, unit in spellings:
        for meaning, headings in synonyms.items():
            if key in headings.split():
                metres = unit == "m" and meaning == "distance"
                return Heading(meaning, 1e-3 if metres else _UNITS.get(unit, 1.0), key == meaning)
    return None
