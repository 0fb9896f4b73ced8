import hashlib
import os
import re
import threading
import zipfile
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from reserveflow.errors import InputError
from reserveflow.inputs.sources.catalogue import Source, catalogue, lookup, sha256_of
from reserveflow.inputs.sources.retrieve import ATTEMPTS, retrieve

BODY = b"zone,mw\nNO1,5\n"
OK = (200, {}, BODY)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        answers = self.server.answers
        status, headers, body = answers[min(self.server.requests, len(answers) - 1)]
        self.server.requests += 1
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.delenv("RESERVEFLOW_MIRROR", raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as httpd:
        httpd.answers, httpd.requests = [OK], 0
        thread = threading.Thread(target=httpd.serve_forever, kwargs={"poll_interval": 0.01})
        thread.start()
        yield httpd
        httpd.shutdown()
        thread.join()


@pytest.fixture
def source(server):
    address = f"http://127.0.0.1:{server.server_port}/file.csv"
    return Source("owner/repo/file.csv", address, hashlib.sha256(BODY).hexdigest(), "MIT")


@pytest.fixture
def target(tmp_path):
    return tmp_path / "downloads/file.csv"


def waits(source, target):
    slept = []
    retrieve(source, target, sleep=slept.append)
    assert target.read_bytes() == BODY
    assert list(target.parent.iterdir()) == [target]
    return slept


def test_backs_off_until_the_server_recovers(server, source, target):
    cut_short = (200, {"Content-Length": 1000}, BODY[:5])
    server.answers = [(503, {}, b""), cut_short, (500, {}, b""), OK]
    assert waits(source, target) == [0, 2, 4]


@pytest.mark.parametrize(("header", "wait"), [("17", 17), ("0", 2), ("soon", 2), ("-5", 2)])
def test_honours_retry_after(server, source, target, header, wait):
    server.answers = [(503, {}, b""), (429, {"Retry-After": header}, b""), OK]
    assert waits(source, target) == [0, wait]


def test_honours_retry_after_as_a_date(server, source, target):
    date = format_datetime(datetime.now(UTC) + timedelta(seconds=200), usegmt=True)
    server.answers = [(503, {"Retry-After": date}, b""), OK]
    (wait,) = waits(source, target)
    assert 100 < wait <= 200


@pytest.mark.parametrize(
    ("answer", "requests", "cause"),
    [
        ((404, {}, b"no such page"), 1, "answered 404"),
        ((503, {}, b""), ATTEMPTS, "after 5 attempts"),
        ((429, {"Retry-After": "86400"}, b""), 1, "a wait of over 300 s"),
        ((200, {}, b"<html>Please log in</html>"), 1, "SHA-256"),
    ],
)
def test_failure_leaves_nothing_and_says_what_to_do(
    server, source, target, answer, requests, cause
):
    server.answers = [answer]
    with pytest.raises(InputError, match=cause) as error:
        retrieve(source, target, sleep=lambda _: None)
    for advice in (source.address, str(target), "config/offline.yaml"):
        assert advice in str(error.value)
    assert server.requests == requests
    assert not list(target.parent.iterdir())


def test_mirror_comes_first_and_is_verified(server, source, target, tmp_path, monkeypatch):
    mirrored = tmp_path / "mirror" / source.id
    mirrored.parent.mkdir(parents=True)
    monkeypatch.setenv("RESERVEFLOW_MIRROR", str(tmp_path / "mirror"))
    mirrored.write_bytes(b"an older version")
    with pytest.raises(InputError, match="not the expected file"):
        retrieve(source, target)
    assert not target.exists()
    mirrored.write_bytes(BODY)
    assert (waits(source, target), server.requests) == ([], 0)


def test_file_that_the_mirror_lacks_is_downloaded(server, source, target, tmp_path, monkeypatch):
    monkeypatch.setenv("RESERVEFLOW_MIRROR", str(tmp_path))
    assert (waits(source, target), server.requests) == ([], 1)


def test_mistyped_mirror_is_an_error(source, target, tmp_path, monkeypatch):
    monkeypatch.setenv("RESERVEFLOW_MIRROR", str(tmp_path / "miror"))
    with pytest.raises(InputError, match="no folder"):
        retrieve(source, target)


def test_file_put_in_place_is_verified_and_never_deleted(server, source, target):
    target.parent.mkdir()
    target.write_bytes(b"saved by a spreadsheet")
    with pytest.raises(InputError, match="not the expected file"):
        retrieve(source, target)
    assert target.read_bytes() == b"saved by a spreadsheet"
    target.write_bytes(BODY)
    assert (waits(source, target), server.requests) == ([], 0)


def test_wheel_comes_through_pip_without_its_dependencies(tmp_path, target, monkeypatch):
    wheel = tmp_path / "weather-1.0-py3-none-any.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        metadata = "Metadata-Version: 2.1\nName: weather\nVersion: 1.0\nRequires-Dist: absent\n"
        archive.writestr("weather-1.0.dist-info/METADATA", metadata)
        archive.writestr("weather-1.0.dist-info/WHEEL", "Wheel-Version: 1.0\n")
    monkeypatch.delenv("RESERVEFLOW_MIRROR", raising=False)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    source = Source("weather/weather.whl", "pip:weather==1.0", sha256_of(wheel), "MIT")
    with pytest.raises(InputError, match=r"(?s)pip failed.*pip download.*config/offline\.yaml"):
        retrieve(replace(source, address="pip:weather==2.0"), target)
    retrieve(source, target)
    assert target.read_bytes() == wheel.read_bytes()


def test_every_source_is_pinned():
    for source in catalogue().values():
        assert re.fullmatch("[0-9a-f]{64}", source.sha256)
        assert source.licence
        assert re.search(r"/[0-9a-f]{40}/|==\d|/\d{4}-\d\d-\d\d/", source.address)
    with pytest.raises(InputError, match=r"data/sources\.csv"):
        lookup("owner/repo/unlisted.csv")


def test_checksums_are_those_of_the_public_files(mirror):
    mirrored = [source for source in catalogue().values() if (mirror / source.id).is_file()]
    assert mirrored
    assert [s.id for s in mirrored if sha256_of(mirror / s.id) != s.sha256] == []
