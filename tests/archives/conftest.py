"""Loopback servers that imitate PRIDE (HTTP) and MassIVE (FTP that insists on TLS).

A test puts files on a server with `deposit`, and makes it misbehave by setting its attributes.
"""

import datetime
import hashlib
import ipaddress
import json
import random
import re
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from pyftpdlib.authorizers import DummyAuthorizer
from pyftpdlib.handlers import TLS_DTPHandler, TLS_FTPHandler
from pyftpdlib.ioloop import IOLoop
from pyftpdlib.servers import FTPServer

from pepcharge.archives.settings import ArchiveSettings

POLL_INTERVAL_S = 0.02


class Request(NamedTuple):
    name: str  # the last part of the path
    start: int  # the offset asked for


class Pride(ThreadingHTTPServer):
    """PRIDE's API and its file server in one."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), PrideHandler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.pages = {}  # bytes by path
        self.requests = []  # every Request so far
        self.drop_after = None  # the bytes of a file after which each connection drops
        self.refuse_from = None  # the offset from which requests get a 503
        self.honours_ranges = True
        # For each request, this gives "" for no fault, an HTTP status, "stall", "cut" or "garble".
        self.fault = lambda name, start: ""

    def deposit(self, accession, files, unlisted=()):
        """Serve a project. Files that are `unlisted` appear only in its table of checksums."""
        records = []
        checksum_table = "File-Name\tFile-MD5Checksum\tFile-Size\n"
        for name, content in files.items():
            path = f"/pride/data/archive/2020/01/{accession}/{name}"
            self.pages[path] = content
            checksum_table += f"{name}\t{hashlib.md5(content).hexdigest()}\t{len(content)}\n"
            if name not in unlisted:
                records.append(self.api_record(name, path, len(content)))
        self.pages[f"/api/projects/{accession}/files/all"] = json.dumps(records).encode()
        self.pages[f"/api/files/checksum/{accession}"] = checksum_table.encode()

    def api_record(self, name, path, size):
        return {
            "fileName": name,
            "checksum": "",
            "fileSizeBytes": size,
            "publicFileLocations": [
                {"accession": "PRIDE:0000468", "value": f"aspera:{path}"},
                {"accession": "PRIDE:0000469", "value": self.url + path},
            ],
        }

    def handle_error(self, *args):
        pass  # clients hang up once they have the part they want


class PrideHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        """Note the request, and answer it with the page or with the fault that is due."""
        server = self.server
        path = unquote(self.path)
        name = path.split("/")[-1]
        range_start = self.range_start()
        start = range_start or 0
        server.requests.append(Request(name, start))

        content = server.pages.get(path)
        if content is None and path.endswith("/files/all"):
            content = b"[]"  # the API's answer for an unknown project
        if content is None:
            self.send_error(404)
            return
        if server.refuse_from and start >= server.refuse_from:
            self.send_error(503)
            return

        fault = server.fault(name, start)
        if isinstance(fault, int):
            self.send_error(fault)
        elif fault == "stall":
            time.sleep(1.5)
        else:
            self.send_headers(len(content), range_start)
            self.send_body(content[start:], fault, is_api="/api/" in path)

    def range_start(self):
        """Return the offset that the request asks for, or None to send the whole file."""
        asked = re.match(r"bytes=(\d+)", self.headers.get("Range", ""))
        if asked and self.server.honours_ranges:
            return int(asked[1])
        return None

    def send_headers(self, size, range_start):
        if range_start is None:
            self.send_response(200)
            self.send_header("Content-Length", str(size))
        else:
            self.send_response(206)
            self.send_header("Content-Range", f"bytes {range_start}-{size - 1}/{size}")
            self.send_header("Content-Length", str(size - range_start))
        self.end_headers()

    def send_body(self, body, fault, is_api):
        if fault == "garble":
            body = garbled(body, seed=len(self.server.requests))
        if fault == "cut":
            body = body[: len(body) // 2]
        elif self.server.drop_after and not is_api:
            body = body[: self.server.drop_after]
        self.wfile.write(body)

    def log_message(self, *args):
        pass


def garbled(body, seed):
    """Flip a bit near the start and one anywhere. As with noise, each seed hits other places."""
    noise = random.Random(seed)
    damaged = bytearray(body)
    damaged[noise.randrange(min(len(body), 200))] ^= 1
    damaged[noise.randrange(len(body))] ^= 1
    return damaged


@pytest.fixture
def pride(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Pride() as server:
        threading.Thread(target=server.serve_forever, args=(POLL_INTERVAL_S,), daemon=True).start()
        yield server
        server.shutdown()


@dataclass
class Massive:
    """The files and the behaviour of the FTP server."""

    root: Path
    certificate: Path
    url: str = ""
    drop_after: int | None = None  # the bytes after which each data connection drops
    has_mlsd: bool = True
    refuses_login: Callable[[], bool] = lambda: False  # asked at each login
    restarts: list[int] = field(default_factory=list)  # the offsets from which clients resumed

    def deposit(self, accession, files):
        for name, content in files.items():
            path = self.root / "v07" / accession / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def write_certificate(path):
    """Write a private key and a self-signed certificate for 127.0.0.1 into one PEM file."""
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "loopback")])
    now = datetime.datetime.now(datetime.UTC)
    day = datetime.timedelta(days=1)
    builder = x509.CertificateBuilder(
        issuer_name=name,
        subject_name=name,
        public_key=key.public_key(),
        serial_number=1,
        not_valid_before=now - day,
        not_valid_after=now + day,
    )
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    certificate = builder.add_extension(address, critical=False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    private_key = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    path.write_bytes(private_key + certificate.public_bytes(pem))


def ftp_handler(massive):
    """Return a handler class for pyftpdlib that behaves as `massive` says at each moment."""

    class DataHandler(TLS_DTPHandler):
        def send(self, data):
            if massive.drop_after and self.tot_bytes_sent > massive.drop_after:
                self.close()
                return 0
            return super().send(data)

    class Handler(TLS_FTPHandler):
        certfile = str(massive.certificate)
        authorizer = DummyAuthorizer()
        dtp_handler = DataHandler
        tls_control_required = True
        tls_data_required = True

        def ftp_PASS(self, line):
            if massive.refuses_login():
                return self.respond("530 Authentication error.")
            return super().ftp_PASS(line)

        def ftp_MLSD(self, path):
            if not massive.has_mlsd:
                return self.respond("500 Unknown command.")
            return super().ftp_MLSD(path)

        def ftp_SIZE(self, path):
            if self.fs.isdir(path):  # SFTPGo before 2.7 gives a folder a size
                return self.respond("213 4096")
            return super().ftp_SIZE(path)

        def ftp_REST(self, line):
            massive.restarts.append(int(line))
            super().ftp_REST(line)

    Handler.authorizer.add_anonymous(str(massive.root))
    return Handler


@pytest.fixture
def massive(tmp_path, monkeypatch):
    """A running FTP server, whose certificate the test's process trusts."""
    massive = Massive(root=tmp_path / "ftp", certificate=tmp_path / "certificate.pem")
    (massive.root / "v01").mkdir(parents=True)
    write_certificate(massive.certificate)
    monkeypatch.setenv("SSL_CERT_FILE", str(massive.certificate))

    server = FTPServer(("127.0.0.1", 0), ftp_handler(massive), ioloop=IOLoop())
    host, port = server.address
    massive.url = f"ftps://{host}:{port}"
    test_is_over = threading.Event()

    def serve():
        while not test_is_over.is_set():
            server.ioloop.loop(timeout=POLL_INTERVAL_S, blocking=False)
        server.close_all()

    thread = threading.Thread(target=serve, daemon=True)
    thread.start()
    yield massive
    test_is_over.set()
    thread.join()


@pytest.fixture
def settings(pride, massive, tmp_path, monkeypatch):
    """Both archives at their loopback addresses, and a working folder of the test's own."""
    (tmp_path / "study").mkdir()
    monkeypatch.chdir(tmp_path / "study")
    return ArchiveSettings(
        attempts=2, retry_wait_s=0, pride_api=f"{pride.url}/api", massive_ftp=massive.url
    )
