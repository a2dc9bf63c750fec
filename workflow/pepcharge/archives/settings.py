"""The `archives` section of the configuration, which says how files are fetched."""

from pepcharge.support.settings import Settings, key


class ArchiveSettings(Settings):
    # None of these settings changes a result, so changing one reruns nothing.
    keep_raw: bool = key(True, "Keep downloaded spectra once they are converted and searched.")
    parallel_downloads: int = key(3, "How many downloads run at once.", ge=1)
    attempts: int = key(8, "Attempts in a row without progress before a download fails.", ge=1)
    retry_wait_s: float = key(
        5.0, "Seconds before the first retry; the wait doubles each time.", ge=0
    )
    timeout_s: float = key(120.0, "Seconds of silence after which a connection is retried.", gt=0)
    max_raw_gb: float = key(
        100.0, "Without keep_raw, downloads wait while raw files hold this much disk.", gt=0
    )
    ftp_certificate: str = key(
        "verify",
        "For an FTP server's certificate: verify, the path of a PEM file to trust, or ignore.",
    )
    local_folders: list[str] = key(
        [], "Folders that already hold spectra, searched by run name before anything is downloaded."
    )
    pride_api: str = key("https://www.ebi.ac.uk/pride/ws/archive/v3", "The address of PRIDE's API.")
    massive_ftp: str = key("ftps://massive-ftp.ucsd.edu", "The address of MassIVE's FTP server.")
