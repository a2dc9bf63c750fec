"""Loopback servers that imitate PRIDE (HTTP) and MassIVE (FTP that insists on TLS)."""

import datetime
import hashlib
import ipaddress
import json
import random
import re
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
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


class Pride(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), PrideHandler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.pages, self.requests = {}, []
        self.drop_after, self.refuse_from, self.ranges = None, None, True
        self.fault = lambda name, start: ""  # or a status, "stall", "cut" or "garble"

    def deposit(self, accession, files, unlisted=()):
        records, sums = [], "File-Name\tFile-MD5Checksum\tFile-Size\n"
        for name, content in files.items():
            path = f"/pride/data/archive/2020/01/{accession}/{name}"
            self.pages[path] = content
            sums += f"{name}\t{hashlib.md5(content).hexdigest()}\t{len(content)}\n"
            locations = [
                {"accession": "PRIDE:0000468", "value": f"aspera:{path}"},
                {"accession": "PRIDE:0000469", "value": self.url + path},
            ]
            record = {"fileName": name, "checksum": "", "fileSizeBytes": len(content)}
            records += [record | {"publicFileLocations": locations}] * (name not in unlisted)
        self.pages[f"/api/projects/{accession}/files/all"] = json.dumps(records).encode()
        self.pages[f"/api/files/checksum/{accession}"] = sums.encode()

    def handle_error(self, *args):
        pass  # clients hang up once they have the part they want


class PrideHandler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, path = self.server, unquote(self.path)
        content = server.pages.get(path, b"[]" if path.endswith("/files/all") else None)
        wanted = server.ranges and re.match(r"bytes=(\d+)", self.headers.get("Range", ""))
        start = int(wanted[1]) if wanted else 0
        server.requests.append((path.rpartition("/")[2], start))
        if content is None or (server.refuse_from and start >= server.refuse_from):
            return self.send_error(404 if content is None else 503)
        fault = server.fault(path.rpartition("/")[2], start)
        if isinstance(fault, int):
            return self.send_error(fault)
        if fault == "stall":
            return time.sleep(1.5)
        body = bytearray(content[start:])
        if fault == "garble":  # at a place of its own each time, as noise is
            noise = random.Random(len(server.requests))
            for place in (noise.randrange(min(len(body), 200)), noise.randrange(len(body))):
                body[place] ^= 1
        self.send_response(206 if wanted else 200)
        if wanted:
            self.send_header("Content-Range", f"bytes {start}-{len(content) - 1}/{len(content)}")
        self.send_header("Content-Length", str(len(content) - start))
        self.end_headers()
        self.wfile.write(
            body[: len(body) // 2]
            if fault == "cut"
            else body[: None if "/api/" in path else server.drop_after]
        )

    def log_message(self, *args):
        pass


@pytest.fixture
def pride(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with Pride() as server:
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        yield server
        server.shutdown()


def write_certificate(path):
    key = ec.generate_private_key(ec.SECP256R1())
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "loopback")])
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    certificate = builder.add_extension(address, critical=False).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    private = key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    path.write_bytes(private + certificate.public_bytes(pem))


@pytest.fixture
def massive(tmp_path, monkeypatch):
    write_certificate(certificate := tmp_path / "certificate.pem")
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    state = SimpleNamespace(root=tmp_path / "ftp", drop_after=None, restarts=[], running=True)
    state.mlsd, state.refuses_login, state.certificate = True, lambda: False, certificate
    (state.root / "v01").mkdir(parents=True)

    class Data(TLS_DTPHandler):
        def send(self, data):
            if state.drop_after and self.tot_bytes_sent > state.drop_after:
                self.close()
                return 0
            return super().send(data)

    class Handler(TLS_FTPHandler):
        certfile, authorizer, dtp_handler = str(certificate), DummyAuthorizer(), Data
        tls_control_required = tls_data_required = True

        def ftp_PASS(self, line):
            if state.refuses_login():
                return self.respond("530 Authentication error.")
            super().ftp_PASS(line)

        def ftp_MLSD(self, path):
            return super().ftp_MLSD(path) if state.mlsd else self.respond("500 Unknown command.")

        def ftp_SIZE(self, path):  # as SFTPGo before 2.7
            return self.respond("213 4096") if self.fs.isdir(path) else super().ftp_SIZE(path)

        def ftp_REST(self, line):
            state.restarts.append(int(line))
            super().ftp_REST(line)

    Handler.authorizer.add_anonymous(str(state.root))
    server = FTPServer(("127.0.0.1", 0), Handler, ioloop=IOLoop())
    state.url = f"ftps://127.0.0.1:{server.address[1]}"

    def deposit(accession, files):
        for name, content in files.items():
            path = state.root / "v07" / accession / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)

    def serve():
        while state.running:
            server.ioloop.loop(timeout=0.02, blocking=False)
        server.close_all()

    state.deposit = deposit
    (thread := threading.Thread(target=serve, daemon=True)).start()
    yield state
    state.running = False
    thread.join()


@pytest.fixture
def settings(pride, massive, tmp_path, monkeypatch):
    """Both archives at their loopback addresses, and a working folder of the test's own."""
    (tmp_path / "study").mkdir()
    monkeypatch.chdir(tmp_path / "study")
    return ArchiveSettings(
        attempts=2, retry_wait_s=0, pride_api=f"{pride.url}/api", massive_ftp=massive.url
    )
