"""A local server that answers like ENTSO-E's Transparency Platform, with invented figures."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
from entsoe.mappings import Area

from reserveflow.inputs.past_year.layout import area_code
from tests.inputs.past_year.invented import LAKES, YEAR, ZONES

TOKEN = "a-secret-token"
_ZONE = {Area[area_code(zone)].code: zone for zone in (*ZONES.index, "FR")}
EXPORTS = {("NO2", "DE"): 300, ("DE", "NO2"): 100, ("DE", "FR"): 50, ("NO2", "GB"): 70}
NEW_CABLE, OPENED = ("DK1", "NL"), pd.Timestamp(YEAR, 7, 1)
GAS, PUMPED, RESERVOIR, SOLAR, OFFSHORE, ONSHORE = "B04", "B10", "B12", "B16", "B18", "B19"


def _series(start, end, points, *, step="PT60M", label="quantity", more=""):
    """Of curve type A03, in which a value holds until the next point."""
    listed = "".join(
        f"<Point><position>{at}</position><{label}>{value}</{label}></Point>"
        for at, value in points.items()
    )
    span = f"<start>{start:%Y-%m-%dT%H:%MZ}</start><end>{end:%Y-%m-%dT%H:%MZ}</end>"
    period = f"<timeInterval>{span}</timeInterval><resolution>{step}</resolution>{listed}"
    return f"<TimeSeries><curveType>A03</curveType>{more}<Period>{period}</Period></TimeSeries>"


def _of_type(kind, side="in"):
    domain = f"<{side}BiddingZone_Domain.mRID>x</{side}BiddingZone_Domain.mRID>"
    return f"{domain}<MktPSRType><psrType>{kind}</psrType></MktPSRType>"


def _load(start, end, zone, _):
    if zone == "DE":  # in quarter-hours, of which each month's first is higher
        return _series(start, end, {1: 1400, 2: 1000}, step="PT15M")
    return _series(start, end, {1: 1000})


def _generation(start, end, _, zone):
    made = {RESERVOIR: 900} if zone in LAKES else {GAS: 500}
    made |= {ONSHORE: 150} | ({OFFSHORE: 50, SOLAR: 20, PUMPED: 30} if zone == "DE" else {})
    parts = [_series(start, end, {1: mw}, more=_of_type(kind)) for kind, mw in made.items()]
    if zone == "DE":
        parts.append(_series(start, end, {1: 999}, more=_of_type(ONSHORE, "out")))
    return "".join(parts)


def _exchange(start, end, *border):
    if border == NEW_CABLE and start >= OPENED:
        return _series(start, end, {1: 600})
    return border in EXPORTS and _series(start, end, {1: EXPORTS[border]})


def _ntc(start, end, *border):
    """The way back ends in midyear, as where a border became flow-based."""
    if border == ("DE", "NO2") and start < OPENED:
        return _series(start, OPENED, {1: 1400})
    return border == ("NO2", "DE") and _series(start, end, {1: 1400, 25: 700})


def _levels(start, end, _, zone):
    """A week begins on Monday in Central European time, and has 1 MWh more than the one before."""
    first = pd.Timestamp(YEAR - 1, 12, 19, 23)
    return "".join(
        _series(week, week + pd.Timedelta(weeks=1), {1: 500 * LAKES[zone] + number}, step="P7D")
        for number, week in enumerate(pd.date_range(first, periods=56, freq="7D"))
        if start <= week < end
    )


def _installed(start, end, _, zone):
    """Each year's list is stamped with its local New Year."""
    stamps = {year: pd.Timestamp(year - 1, 12, 31, 23) for year in range(YEAR - 1, YEAR + 3)}
    return "".join(
        _series(stamp, stamps[year + 1], {1: 2 * year}, step="P1Y", more=_of_type(GAS))
        for year, stamp in list(stamps.items())[:-1]
        if stamp < end and stamps[year + 1] > start
    )


def _prices(start, end, _, zone):
    return zone == "DE" and _series(start, end, {1: -12.5}, label="price.amount")


_DOCUMENTS = {"A65": _load, "A75": _generation, "A09": _exchange, "A61": _ntc}
_DOCUMENTS |= {"A72": _levels, "A68": _installed, "A44": _prices}


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        query = dict(parse_qsl(urlsplit(self.path).query))
        kind, body = query["documentType"], None
        self.server.asked.append(kind)
        status = (
            401 if query["securityToken"] != TOKEN else 503 if kind in self.server.down else 200
        )
        if status == 200 and query.get("offset", "0") == "0":
            span = (pd.Timestamp(query[f"period{end}"]) for end in ("Start", "End"))
            zones = (_ZONE.get(query.get(f"{side}_Domain")) for side in ("out", "in"))
            body = _DOCUMENTS[kind](*span, *zones)
        reason = "No matching data found" if status == 200 else "Refused"
        self.send_response(status)
        self.send_header("Content-Type", "text/xml")
        self.end_headers()
        body = body or f"<Reason><text>{reason}</text></Reason>"
        self.wfile.write(f"<MarketDocument>{body}</MarketDocument>".encode())

    def log_message(self, *_):
        pass


@contextmanager
def platform():
    """The server's `asked` lists the document types that it got, and it fails on those `down`."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.asked, server.down = [], set()
        server.url = f"http://127.0.0.1:{server.server_port}/api"
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield server
        server.shutdown()
