"""The record of one file in an archive. A stored listing is a list of these, field for field."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath


@dataclass(frozen=True)
class ZipMember:
    """Where a file lies inside a zip, as the zip's directory states it."""

    offset: int  # of the member's local header, in bytes from the start of the zip
    packed_size: int  # in bytes
    method: int  # the number of the compression method; -1 if the member is encrypted
    crc: int  # CRC-32 of the unpacked content


@dataclass
class Entry:
    """A file of a deposit, a file at a plain URL, or a member of a zip at either."""

    path: str  # inside the deposit; a zip's member continues the zip's path
    urls: list[str]  # addresses of the file, or of the zip that holds it, the preferred one first
    size: int | None = None  # in bytes, unpacked
    checksums: dict[str, str] = field(default_factory=dict)  # by hashlib's name; any may match
    member: ZipMember | None = None  # None unless the file is inside a zip
    runs: list[str] | None = None  # for a MaxQuant evidence table, those that its summary names
    problem: str = ""  # for a zip, why its directory could not be read

    @property
    def name(self) -> str:
        """The file's name, without its folders."""
        return PurePosixPath(self.path).name

    @property
    def is_zip(self) -> bool:
        """Whether the file is itself a zip, to judge by its name."""
        return self.name.lower().endswith(".zip")

    @property
    def transfer_size(self) -> int | None:
        """The bytes that a download transfers, if they are known."""
        if self.member:
            return self.member.packed_size
        return self.size

    def sibling(self, name: str) -> str:
        """Return the path that a file of this name has in the same folder."""
        return str(PurePosixPath(self.path).with_name(name))
