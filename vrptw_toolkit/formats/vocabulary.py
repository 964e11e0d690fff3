"""The headings that people give to stops and to legs."""

from vrptw_toolkit.formats.columns import Term, Vocabulary
from vrptw_toolkit.formats.units import DISTANCE, LOAD, TIME

_PLACE = "stop customer client location site node point shop store delivery address"
_POSITION = f"{_PLACE} gps geo coord coords coordinate position decimal dd wgs84 wgs 84 in"
_VISIT = (
    "delivery deliver delivered pickup collection collect arrive arrival visit service stop "
    "customer shop store receiving requested required preferred promised agreed allowed booked "
    "appointment must be of the"
)
_WINDOW_END = f"{_VISIT} time window timewindow tw slot timeslot hours at available in"

STOP_COLUMNS: Vocabulary = {
    "id": "id stopid customerid custid custno customerno customernumber orderid locationid "
    "nodeid node no nr number code ref reference",
    "name": Term(
        "name stopname customername locationname customer client stop location label title",
        keywords="name site shop store company business place recipient consignee",
        qualifiers=f"{_PLACE} account of",
    ),
    "x": Term("x xcoord xcoordinate coordx easting", "x", f"{_POSITION} pos", DISTANCE),
    "y": Term("y ycoord ycoordinate coordy northing", "y", f"{_POSITION} pos", DISTANCE),
    "lat": Term("lat latitude", "lat latitude", f"{_POSITION} y", ("angle",)),
    "lon": Term("lon lng long longitude", "lon lng long longitude", f"{_POSITION} x", ("angle",)),
    "demand": Term(
        "demand load quantity qty weight volume amount units size pallets parcels",
        keywords="demand demands load loads payload quantity qty weight wt wgt mass volume vol "
        "cube ordersize loadsize shipmentsize dropsize",
        qualifiers="total tot gross net order ordered delivery deliver delivered shipment shipping "
        "consignment cargo freight goods stop customer drop actual estimated est required "
        "requested number num no nr n count amount of in to euro roll",
        measures=LOAD,
        known_by_unit=True,
    ),
    "ready": Term(
        "ready readytime open opens opening openingtime opentime earliest earliesttime "
        "earlieststart earliestarrival start starttime from timefrom twstart twfrom twearly twopen "
        "windowstart windowopen windowfrom timewindowstart timewindowfrom",
        keywords="ready open opens opening earliest early start starts begin begins from after "
        "notbefore notearlierthan noearlierthan",
        qualifiers=_WINDOW_END,
        measures=TIME,
    ),
    "due": Term(
        "due duetime duedate close closes closing closingtime closetime latest latesttime "
        "lateststart latestarrival end endtime to until timeto deadline twend twto twlate twclose "
        "windowend windowclose windowto timewindowend timewindowto",
        keywords="due close closes closing latest end ends finish to until till by before deadline "
        "cutoff notafter notlaterthan nolaterthan",
        qualifiers=f"{_WINDOW_END} open start needed need",
        measures=TIME,
    ),
    "window": Term(
        "window timewindow hours openinghours",
        keywords="window windows timewindow tw slot timeslot hours openingtimes timeframe "
        "timerange between availability",
        qualifiers=f"{_VISIT} time opening open business working trading operating",
        measures=TIME,
    ),
    "service": Term(
        "service servicetime serviceduration duration stoptime dwell dwelltime "
        "unloadtime unloadingtime",
        keywords="service svc duration dwell unload unloading offload offloading handling "
        "loadingtime onsite timeatstop timeperstop timeatcustomer stoptime stoplength visitlength",
        qualifiers="time stop visit delivery drop job task site customer estimated est average avg "
        "expected planned at per in of to for",
        measures=TIME,
        known_by_unit=True,
    ),
    "type": Term("type kind role stoptype", "type kind role", f"{_PLACE} task job of"),
    "depot": Term("depot isdepot", "iswarehouse ishub isdc"),
}

_LEG = "travel drive driving driven road route trip leg journey transit total estimated est in"
_LEG_END = "id stop node location name point site customer code index no"

LEG_COLUMNS: Vocabulary = {
    "from": Term("from origin source fromid start", "from origin orig source src start", _LEG_END),
    "to": Term("to destination target toid end", "to destination dest dst target end", _LEG_END),
    "distance": Term(
        "distance distances dist km length",
        keywords="distance distances dist length",
        qualifiers=_LEG,
        measures=DISTANCE,
        known_by_unit=True,
    ),
    "time": Term(
        "time times duration durations traveltime minutes",
        keywords="time times duration durations traveltime drivetime drivingtime",
        qualifiers=_LEG,
        measures=TIME,
        known_by_unit=True,
    ),
}
