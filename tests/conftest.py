import os
import socket

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def no_network(monkeypatch):
    """Only the tests' own servers on loopback may be reached."""
    resolve = socket.getaddrinfo

    def loopback_only(host, *arguments, **options):
        assert host == "127.0.0.1", f"a test tried to reach {host}"
        return resolve(host, *arguments, **options)

    monkeypatch.setattr(socket, "getaddrinfo", loopback_only)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def celestrak(monkeypatch, tmp_path):
    from planner.formats import celestrak as client
    from tests.celestrak_server import Server

    monkeypatch.setattr(client, "cache_folder", lambda: tmp_path / "cache")
    with Server() as server:
        monkeypatch.setenv("SIGHTLINE_CELESTRAK", server.address)
        yield server


@pytest.fixture
def sightline(capsys, tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder; returns its status, rows and standard error."""
    import csv
    import io

    from ui.cli import run

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SIGHTLINE_HOME", str(tmp_path / "home"))

    def call(*arguments):
        status, (out, err) = run(list(map(str, arguments))), capsys.readouterr()
        return status, list(csv.DictReader(io.StringIO(out))), err

    return call
