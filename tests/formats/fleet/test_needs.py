import math
from functools import partial

import pytest

import vrptw_toolkit as vt
from support import tables
from vrptw_toolkit.formats.cautions import cautions

stops = partial(tables.stops, plane=True)
VANS = "id,type,capacity,skills\nV1,Van,10,fridge\nV2,Van,10,\nL1,Lorry,30,crane"
SCATTERED = "id,type,x,y\nMill,,1,1\nYard,depot,0,0\nWharf,depot,9,9\nForge,,2,2\nHome,,5,5"


def test_every_column_is_read(read):
    heading = "demand,collect,skills,vehicle,prize,priority,late cost,release,setup"
    instance = read(VANS, stops(heading, "," * 8, "4,2,Fridge,v1,€30,7,0.5,08:15,0:10", "," * 8))
    assert instance.collect[""].tolist() == [0, 2, 0]
    assert (instance.skills[1], instance.only_vehicles[1]) == (("fridge",), ("V1",))
    columns = "prize", "priority", "late_cost", "release", "setup"
    assert [getattr(instance, name)[1] for name in columns] == [30, 7, 0.5, 495, 10]
    assert [getattr(instance, name)[2] for name in columns] == [math.inf, 0, math.inf, 0, 0]
    assert (instance.objective, instance.columns["priority"][1]) == ("cost", 7)
    assert not any("ignored" in note for note in instance.notes)


def test_other_headings_count_beside_vehicles_or_by_a_flag(read):
    text = stops("Late penalty (€/h),Returns,Bonus", ",,", "30,2,9")
    instance = read(VANS, text, columns={"prize": "Bonus"})
    assert (instance.late_cost[1], instance.collect[""][1], instance.prize[1]) == (0.5, 2, 9)
    assert not read(None, text).has_fleet
    assert read(None, text, columns={"prize": "Bonus"}).prize[1] == 9


def test_a_stop_may_name_a_type_or_several_vehicles(read):
    instance = read(VANS, stops("vehicle", "", "van", "V2 or L1"))
    assert instance.only_vehicles == [(), ("V1", "V2"), ("L1", "V2")]


@pytest.mark.parametrize(
    ("capacities", "heading", "loads"),
    [
        ("capacity pallets,capacity kg", "demand kg,demand pallets", {"kg": 500, "pallets": 2}),
        ("Payload (t),Pallets", "Gross kg,No. of pallets", {"t": 0.5, "pallets": 2}),
        ("Max volume,Max weight", "weight,volume", {"weight": 500, "volume": 2}),
        ("capacity chilled,capacity seats", "demand chilled,Seats", {"chilled": 500, "seats": 2}),
        ("capacity kg,capacity l", "demand kg,collect (l)", {"kg": 500, "l": 0}),
    ],
)
def test_loads_are_matched_to_capacities_by_unit(read, capacities, heading, loads):
    instance = read(f"id,{capacities}\nVan,900,900", stops(heading, ",", "500,2"))
    columns = {instance.load_unit: instance.demand, **instance.loads}
    assert {unit: column[1] for unit, column in columns.items()} == loads


@pytest.mark.parametrize(
    ("fleet", "heading", "cell", "message"),
    [
        ("id,capacity kg\nVan,9", "demand pallets", "1", "no capacity for 'demand pallets'"),
        ("id\nVan", "demand kg", "1", "no capacity for 'demand kg'"),
        ("capacity kg,capacity l\n9,9", "demand", "1", r"--column 'demand \(kg\)'=demand"),
        (VANS, "Loaves", "4", "the vehicles' capacity limits nothing.*'Loaves'"),
        (VANS, "vehicle", "Tricycle", r"row 3 \(Mill\): there is no vehicle 'Tricycle'"),
        (VANS, "prize", "lots", "row 3 .*prize: 'lots' is not a number"),
        (VANS, "priority", "-1", "row 3 .*priority: '-1' is negative"),
        (VANS, "collect", "-1", "row 3 .*collect: '-1' is negative"),
        (VANS, "release", "soon", "row 3 .*release: 'soon' is not a time"),
    ],
    ids=range(9),
)
def test_a_mistake_is_named(read, fleet, heading, cell, message):
    with pytest.raises(vt.InputError, match=rf"stops\.csv.*{message}"):
        read(fleet, stops(heading, "", cell))


def test_the_columns_need_no_vehicles(read):
    text = stops("demand,collect,prize,setup (h)", ",,,", "4,2,30,0.5")
    instance = read(None, text, capacity=9, vehicles=2)
    assert (instance.collect[""][1], instance.prize[1], instance.setup[1]) == (2, 30, 30)
    assert (instance.capacity, instance.vehicles, instance.objective) == (9, 2, "cost")


@pytest.mark.parametrize(
    ("heading", "cell", "is_caution"),
    [
        ("priority", "High", False),
        ("priority", "", False),
        ("vehicle", "Van 3", False),
        ("skills", "crane", False),
        ("collect", "yes", False),
        ("release", "2027-05-03", True),
        ("Setup time", "08:00", True),
        ("demand pallets", "3", False),
    ],
)
def test_without_vehicles_a_column_of_the_users_own_is_still_ignored(
    read, heading, cell, is_caution
):
    instance = read(None, stops(f"demand,{heading}", ",", f"4,{cell}"), capacity=3)
    assert (instance.has_fleet, instance.time_style) == (False, "number")
    warning = f"Warning: ignored the columns '{heading}'"
    assert warning in instance.notes
    assert bool(cautions(instance)) == is_caution


def test_a_flag_still_settles_which_column_is_the_load(read):
    text = stops("weight,volume", ",", "4,7")
    for options in ({"capacity": 9}, {"fleet": VANS}):
        instance = read(stops=text, columns={"demand": "volume"}, **options)
        assert (instance.demand[1], instance.loads) == (7, {})


def test_depots_are_marked_or_named_by_a_vehicle(read):
    instance = read("id,start,end\nVan,wharf,Home", SCATTERED)
    assert (instance.ids, instance.depots) == (["Yard", "Mill", "Forge", "Wharf", "Home"], 3)
    assert read("id\nVan", SCATTERED, depot="Wharf").ids[::4] == ["Wharf", "Yard"]
    assert any("only the first depot" in note for note in read(None, SCATTERED).notes)
    assert not read(None, SCATTERED, depot="Wharf").has_fleet


def test_the_first_row_is_a_depot_only_for_a_vehicle_that_names_none(read):
    text = "id,x,y\nMill,1,1\nForge,2,2\nHome,5,5"
    assert [read(f"id,{key}\nVan,Home", text).depots for key in ("start", "end")] == [1, 2]


def test_a_matrix_without_labels_follows_the_rows_of_several_depots(read):
    square = "\n".join(",".join(str(10 * row + to) for to in range(5)) for row in range(5))
    instance = read("id,start\nVan,Wharf", SCATTERED, matrix=square)
    assert instance.ids == ["Yard", "Mill", "Forge", "Home", "Wharf"]
    assert instance.distances[4].tolist() == [21, 20, 23, 24, 0]


def test_a_vehicles_speed_does_not_go_with_a_matrix_of_times(read):
    legs = "from,to,{}\nDepot,Mill,5\nMill,Depot,5"
    day, fleet = stops("due", "18:00", "09:00"), "id,speed\nVan,30"
    assert read(fleet, day, matrix=legs.format("km")).distances[0, 1] == 5
    with pytest.raises(vt.InputError, match="leave out the vehicles' speeds"):
        read(fleet, day, matrix=legs.format("minutes"))
