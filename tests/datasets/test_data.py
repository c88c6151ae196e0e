"""The bundled data, downloads from a loopback server, and the copy of the course."""

import hashlib
import os
import subprocess
import sys
import tempfile
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

import rsslib as rss
from rsslib.datasets import _cohorts

CONTENT = b"a cohort" * 2000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        self.send_response(404 if self.path == "/absent" else 200)
        self.send_header("Content-Length", str(len(CONTENT)))
        self.end_headers()
        if self.path == "/silent":
            self.server.is_over.wait()
            return
        time.sleep(0.2 if self.path == "/slow" else 0)
        self.wfile.write(
            {"/partial": CONTENT[:99], "/wrong": CONTENT[::-1]}.get(self.path, CONTENT)
        )

    def log_message(self, *_):
        pass


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RSSLIB_DATA", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def serve(cache, monkeypatch):
    """Point both cohorts at a path on a loopback server. Gives the list of its requests."""
    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    server.requests, server.is_over = [], threading.Event()
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()

    def point_at(path):
        url, digest = f"http://127.0.0.1:{server.server_port}{path}", hashlib.sha256(CONTENT)
        for study in _cohorts.COHORTS:
            monkeypatch.setitem(
                _cohorts.COHORTS, study, _cohorts.CohortFile(study, url, digest.hexdigest())
            )
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("RSSLIB_OFFLINE")
        return server.requests

    yield point_at
    server.is_over.set()
    server.shutdown()
    server.server_close()


# It imports first, since another user may have no right to this Python's files.
STUDENT = """
import os, pwd, rsslib.datasets, rsslib._commands.lab as lab
cohorts = rsslib.datasets._cohorts
for study in cohorts.COHORTS:
    cohorts.COHORTS[study] = cohorts.CohortFile(study, "", {digest!r})
student = pwd.getpwnam("nobody")
os.setgroups([]), os.setgid(student.pw_gid), os.setuid(student.pw_uid)
print("present:", cohorts.is_present(cohorts.COHORTS["kidney"]))
lab._try_to_fetch()
"""


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="needs to be a second user")
def test_a_second_user_can_read_what_the_first_fetched(serve, command, monkeypatch):
    def student():
        code = STUDENT.format(digest=hashlib.sha256(CONTENT).hexdigest())
        offline = os.environ | {"RSSLIB_OFFLINE": "1"}
        return subprocess.check_output([sys.executable, "-c", code], text=True, env=offline)

    serve("/good")
    with tempfile.TemporaryDirectory() as hub:
        os.chmod(hub, 0o755)
        file = Path(hub, "srv", "rsslib", "kidney")
        monkeypatch.setenv("RSSLIB_DATA", str(file.parent))
        before = os.umask(0o077)
        try:
            assert command("fetch")[0] == 0
        finally:
            os.umask(before)
        assert subprocess.check_output(["cat", file], user="nobody", cwd=hub) == CONTENT
        file.chmod(0o600)
        locked = student()
        assert "present: False" in locked and "closed to this user" in locked
        assert command("fetch")[0] == 0
        assert student() == "present: True\n"


def test_fetch_downloads_once_and_mends_damage(serve, cache, command):
    requests = serve("/good")
    assert command("fetch")[0] == command("fetch")[0] == 0
    assert len(requests) == 2
    (cache / "kidney").write_bytes(b"damaged")
    with pytest.raises(ValueError, match="damaged.*rsslib fetch"):
        rss.scenarios.kidney()
    assert command("fetch")[0] == 0
    assert (cache / "kidney").read_bytes() == CONTENT


@pytest.mark.parametrize("path", ["/absent", "/partial", "/wrong"])
def test_a_bad_download_leaves_nothing(serve, cache, command, path):
    serve(path)
    code, _, error = command("fetch")
    assert code == 2 and "Run `rsslib fetch` again" in error
    assert not list(cache.glob("*"))


@pytest.mark.parametrize(
    ("path", "limits"),
    [("/silent", {"timeout": 0.1}), ("/slow", {"timeout": 300, "deadline": 0.1})],
)
def test_a_slow_download_is_given_up(serve, cache, path, limits):
    serve(path)
    with pytest.raises(_cohorts.DownloadError):
        _cohorts.fetch(_cohorts.COHORTS["kidney"], **limits)
    assert not list(cache.glob("*"))


def test_neither_the_library_nor_offline_mode_downloads(serve, command, monkeypatch):
    requests = serve("/good")
    assert rss.scenarios.diabetes().source == rss.scenarios.kidney().source == "bundled"
    with pytest.raises(ValueError, match="rsslib fetch"):
        rss.scenarios.diabetes(source="paper")
    monkeypatch.setenv("RSSLIB_OFFLINE", "1")
    code, _, error = command("fetch")
    assert code == 2 and "RSSLIB_OFFLINE" in error
    assert not requests


def test_bundled_data():
    diabetes, kidney = rss.scenarios.diabetes(source="bundled"), rss.scenarios.kidney("bundled")
    assert (diabetes.controls.values.size, diabetes.cases.values.size) == (6996, 832)
    assert diabetes.auc == pytest.approx(0.7314, abs=5e-5)
    assert kidney.simulated and not diabetes.simulated
    summaries = [kidney.auc, kidney.controls.rho, kidney.cases.rho]
    assert summaries == pytest.approx([0.757, 0.633, 0.510], abs=0.03)


def test_gfr_by_hand():
    rates = rss.datasets.gfr(creatinine=[0.35, 1.8], age=[40, 70], female=[1, 0], black=[0, 1])
    expected = [141 * 0.5**-0.329 * 0.993**40 * 1.018, 141 * 2**-1.209 * 0.993**70 * 1.159]
    assert rates == pytest.approx(expected)
