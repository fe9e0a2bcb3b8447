import pytest

from dispatch.model.geometry import crow_flies_m
from dispatch.travel.osm.model import Osm
from dispatch.travel.osm.options import OsmOptions
from tests.travel.maps import at, block, osm_xml, way

HOUSES = {
    (0, 10): ("Yrjönkatu", "3", "00100", "Helsinki"),
    (0, 20): ("Yrjönkatu", "5", "00100", "Helsinki"),
    (0, 30): ("Yrjönkatu", "5 B", "00100", "Helsinki"),
    (0, 40): ("Yrjönkatu", "14-20", "00100", "Helsinki"),
    (0, 50): ("Yrjönkatu", "16", "", ""),
    (0, 60): ("Yrjönkatu", "7a", "", ""),
    (0, 70): ("Mall, Yrjönkatu", "9;11, 2. krs", "", ""),
    (0, 100): ("Kirkkotie", "1", "00100", "Helsinki"),
    (5000, 100): ("Kirkkotie", "1", "02700", "Espoo"),
    (0, 200): ("Hauptstraße", "2", "", ""),
    (0, 300): ("Main Street", "100", "", ""),
    (0, 310): ("North Main Street", "100", "", ""),
    (0, 400): ("Rue de l'Église", "12 bis", "", ""),
    (0, 410): ("Rue de l'Église", "12", "", ""),
    (0, 500): ("Søndergade", "4", "", ""),
    (0, 600): ("Тверская улица", "8", "", ""),
    (0, 700): ("Kauppatie", "1", "", ""),
    (30, 700): ("Kauppatie", "1", "", ""),
    (90, 700): ("Kauppatie", "1", "", ""),
}
COURTYARD = """<relation id="1"><member type="way" ref="4" role="outer"/>
<tag k="addr:street" v="Kauppatie"/><tag k="addr:housenumber" v="4"/></relation></osm>"""


@pytest.fixture(scope="module")
def locate(tmp_path_factory):
    keys = ("addr__street", "addr__housenumber", "addr__postcode", "addr__city")
    tagged = {
        corner: dict(zip(keys, values, strict=True), addr__country="FI")
        for corner, values in HOUSES.items()
    }
    ways = block(name="Yrjönkatu", name__sv="Georgsgatan")
    square = [(10, 800), (30, 800), (30, 820), (10, 820), (10, 800)]
    ways.append(way(*square, highway="", addr__place="Kauppatie", addr__housenumber="2"))
    ways.append(way(*((x, y + 100) for x, y in square), highway=""))
    folder = tmp_path_factory.mktemp("addresses")
    (folder / "map.osm").write_text(osm_xml(ways, tagged).replace("</osm>", COURTYARD))
    return Osm(OsmOptions(file=folder / "map.osm", cache=folder)).locate


@pytest.mark.parametrize(
    ("address", "corner"),
    [
        ("Yrjönkatu 3", (0, 10)),
        ("  YRJONKATU   3. ", (0, 10)),
        ("Yrjo\u0308nkatu\u00a03", (0, 10)),
        ("yrjoenkatu3", (0, 10)),
        ("3, Yrjönkatu", (0, 10)),
        ("Helsinki 00100 3 Yrjönkatu", (0, 10)),
        ("Yrjönkatu 3 A 5, 00100 Helsinki, Finland", (0, 10)),
        ("Flat 5 Yrjönkatu 3", (0, 10)),
        ("Yrjönkatu 3, Helsinki, ring twice", (0, 10)),
        ("Georgsgatan 3", (0, 10)),
        ("Yrjönkatu 5", (0, 20)),
        ("Yrjönkatu 5b", (0, 30)),
        ("5 B Yrjönkatu", (0, 30)),
        ("Yrjönkatu 18", (0, 40)),
        ("Yrjönkatu 14 \u2013 20", (0, 40)),
        ("Yrjönkatu 16, Helsinki", (0, 50)),
        ("Yrjönkatu 7", (0, 60)),
        ("Mall, Yrjönkatu 11", (0, 70)),
        ("Kirkkotie 1, Helsinki", (0, 100)),
        ("02700 Kirkkotie 1", (5000, 100)),
        ("Hauptstr. 2", (0, 200)),
        ("HAUPT STRASSE 2", (0, 200)),
        ("100 Main St #4", (0, 300)),
        ("100 N Main St", (0, 310)),
        ("Main Street North 100", (0, 310)),
        ("12 bis rue de l\u2019eglise", (0, 400)),
        ("12 rue de l'eglise", (0, 410)),
        ("Sondergade \u0664", (0, 500)),
        ("улица тверская 8", (0, 600)),
        ("Kauppatie 1", (30, 700)),
        ("Kauppatie 2", (20, 810)),
        ("Kauppatie 4", (20, 910)),
    ],
)
def test_an_address_is_found_however_it_is_written(locate, address, corner):
    assert crow_flies_m(locate(address), at(*corner)) < 0.1


@pytest.mark.parametrize(
    ("address", "message"),
    [
        ("Kirkkotie 1", r"ambiguous: it could be Kirkkotie 1, 00100 Helsinki .*; .* 02700 Espoo"),
        ("Yrjonkattu 3", "not on the map: the nearest are Yrjönkatu 3; Yrjönkatu 5; "),
        ("Yrjönkatu 15", "the nearest are Yrjönkatu 14-20; Yrjönkatu 16; Yrjönkatu 11$"),
        ("Yrjönkatu 99 A 3", "not on the map"),
        ("Yrjönkatu 2", "not on the map"),
        ("Yrjönkatu 7 C", "the nearest are Yrjönkatu 7a"),
        ("Yrjönkatu", "the nearest are Yrjönkatu 3"),
        ("Yrjönkatu 3, Espoo", "not on the map"),
        ("Yrjönkatu 3, 20100 Turku", "not on the map"),
        ("Iso Yrjönkatu 3, Helsinki", "not on the map"),
        ("100 South Main Street", "the nearest are .*Main Street 100"),
        ("Main Street South 100", "the nearest are .*Main Street 100"),
        ("", "check it, or give a location"),
        ("\N{SLICE OF PIZZA} " + "9" * 5000, "^.{0,200}$"),
    ],
    ids=lambda text: text[:30],
)
def test_a_doubtful_address_is_refused_with_the_nearest(locate, address, message):
    with pytest.raises(ValueError, match=message):
        locate(address)


def test_an_extract_with_no_addresses_says_so(osm):
    travel = osm(osm_xml(block()))
    assert not travel.has_addresses
    with pytest.raises(ValueError, match="knows no addresses"):
        travel.locate("Yrjönkatu 3")
