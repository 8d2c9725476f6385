"""Checking a classic netCDF file against its header.

The netCDF library reads zeros past the end of a download that was cut short, and trusts the header's counts.
The layout is that of Unidata's "NetCDF File Format Specifications".
"""

import math
from pathlib import Path
from typing import BinaryIO

from operability.core.errors import InputError
from operability.core.reading import first_bytes

_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


def require_whole(path: Path) -> None:
    """Refuse a classic file that is shorter than its header says. Other files pass."""
    if first_bytes(path, 3) != b"CDF":
        return
    size = path.stat().st_size
    try:
        with path.open("rb") as stream:
            needed = _Header(stream, size).end_of_data()
    except (EOFError, LookupError):
        raise InputError("cannot be read as netCDF: its header is damaged or cut short", file=path) from None
    if size < needed:
        raise InputError(f"is cut short: it has {size:,} of {needed:,} bytes", file=path, remedy="Fetch it again.")


class _Header:
    def __init__(self, stream: BinaryIO, size: int) -> None:
        self._stream, self._size = stream, size
        version = self._integer(4) & 0xFF
        self._count_bytes, self._offset_bytes = {1: (4, 4), 2: (4, 8), 5: (8, 8)}[version]

    def end_of_data(self) -> int:
        records = self._count()
        lengths = []
        for _ in self._list():
            self._skip(self._count())
            lengths.append(self._count())
        self._skip_attributes()
        fixed, by_record = [0], []
        for _ in self._list():
            self._skip(self._count())
            shape = [lengths[self._count()] for _ in range(self._count())]
            self._skip_attributes()
            size = _TYPE_BYTES[self._integer(4)] * math.prod(filter(None, shape))
            self._count()
            start = self._integer(self._offset_bytes)
            if shape[:1] == [0]:
                by_record.append((start, size))
            else:
                fixed.append(start + size)
        # A record variable is padded to four bytes unless it is the only one.
        stride = sum(size + -size % 4 * (len(by_record) > 1) for _, size in by_record)
        return max(fixed + [start + size + stride * (records - 1) for start, size in by_record if records])

    def _integer(self, size: int) -> int:
        if len(data := self._stream.read(size)) < size:
            raise EOFError
        return int.from_bytes(data)

    def _count(self) -> int:
        return self._integer(self._count_bytes)

    def _list(self) -> range:
        self._integer(4)
        return range(self._count())

    def _skip(self, size: int) -> None:
        if self._stream.tell() + size > self._size:
            raise EOFError
        self._stream.seek(size + -size % 4, 1)

    def _skip_attributes(self) -> None:
        for _ in self._list():
            self._skip(self._count())
            self._skip(_TYPE_BYTES[self._integer(4)] * self._count())
