"""Logging in to an FTP server, with or without TLS."""

import ftplib
import socket
import ssl
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import SplitResult, unquote, urlsplit

from pepcharge.archives.settings import ArchiveSettings
from pepcharge.support.errors import InputError

_BINARY_MODE = "TYPE I"


class _SessionReusingFtp(ftplib.FTP_TLS):
    """FTP over TLS whose data connections resume the TLS session of the control connection.

    Many servers accept no other data connection, and ftplib would start a new session.
    """

    def ntransfercmd(
        self, cmd: str, rest: int | str | None = None
    ) -> tuple[socket.socket, int | None]:
        plain_connection, size = ftplib.FTP.ntransfercmd(self, cmd, rest)
        assert isinstance(self.sock, ssl.SSLSocket)
        connection = self.context.wrap_socket(
            plain_connection, server_hostname=self.host, session=self.sock.session
        )
        return connection, size


@contextmanager
def ftp_session(url: str, settings: ArchiveSettings) -> Iterator[ftplib.FTP]:
    """Yield a connection to the URL's server, logged in and in binary mode.

    `ftps://` insists on TLS. `ftp://` turns to TLS if the server refuses a login without it.
    """
    address = urlsplit(url)
    tls_context = _tls_context(settings)

    if address.scheme != "ftps":
        with closing(ftplib.FTP(timeout=settings.timeout_s)) as plain:
            refusal = _log_in(plain, address)
            if refusal is None:
                plain.voidcmd(_BINARY_MODE)
                yield plain
                return

    with closing(_SessionReusingFtp(context=tls_context, timeout=settings.timeout_s)) as secure:
        refusal = _log_in(secure, address)
        if refusal is not None:
            # MassIVE refuses one login and accepts the next, so this is an error to retry.
            raise ConnectionError(f"the login was refused: {refusal}") from None
        secure.prot_p()  # encrypts the data connections too
        secure.voidcmd(_BINARY_MODE)
        yield secure


def _log_in(ftp: ftplib.FTP, address: SplitResult) -> str | None:
    """Connect and log in. Return None, or the server's reply if it refuses the login."""
    ftp.connect(address.hostname or "", address.port or ftplib.FTP_PORT)
    user = unquote(address.username or "")  # ftplib takes a blank for "anonymous"
    password = unquote(address.password or "")
    try:
        ftp.login(user, password)
    except (ftplib.error_perm, ftplib.error_temp) as error:
        return str(error)
    return None


def _tls_context(settings: ArchiveSettings) -> ssl.SSLContext:
    """Return a context that trusts the certificates that `archives.ftp_certificate` allows."""
    context = ssl.create_default_context()
    if settings.ftp_certificate == "verify":
        return context
    if settings.ftp_certificate == "ignore":
        context.check_hostname = False
        context.verify_mode = ssl.CERT_NONE
        return context

    pem_file = settings.ftp_certificate
    try:
        context.load_verify_locations(Path(pem_file).expanduser())
    except OSError as error:
        cause = f"{pem_file!r} is no readable PEM file"
        raise InputError("archives.ftp_certificate", cause, "Or use verify or ignore.") from error
    # The file may hold the server's own certificate in place of its authority's.
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN
    return context
