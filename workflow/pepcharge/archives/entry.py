"""A file in an archive."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath


@dataclass
class Entry:
    path: str  # inside the deposit; a zip's member continues the zip's path
    urls: list[str]  # addresses of the file, or of the zip that holds it
    size: int | None = None
    checksums: dict[str, str] = field(default_factory=dict)  # by hashlib's name; any may match
    member: dict[str, int] | None = None  # offset, packed_size, method and crc inside the zip
    runs: list[str] | None = None  # for a MaxQuant evidence table, those that its summary names
    problem: str = ""  # why a zip's directory could not be read

    @property
    def name(self) -> str:
        return PurePosixPath(self.path).name

    def sibling(self, name: str) -> str:
        return str(PurePosixPath(self.path).with_name(name))

    @property
    def transfer_size(self) -> int | None:
        return self.member["packed_size"] if self.member else self.size
