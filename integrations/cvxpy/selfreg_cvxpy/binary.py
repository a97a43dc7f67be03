"""selfreg's binary files: a JSON document, followed by its arrays. See docs/formats.md."""

import json
import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Document = dict[str, Any]

MAGIC = b"SELFREGB"
VERSION = 1
PRELUDE = struct.Struct("<8sII")
TYPES = {"float64": "<f8", "int32": "<i4"}


def write(path: Path, document: Document) -> None:
    arrays: list[NDArray[Any]] = []

    def set_aside(array: NDArray[Any]) -> dict[str, int]:
        name = "int32" if array.dtype.kind == "i" else "float64"
        arrays.append(np.ascontiguousarray(array, dtype=TYPES[name]))
        return {name: array.size}

    header = json.dumps(document, default=set_aside).encode()
    with path.open("wb") as file:
        file.writelines([PRELUDE.pack(MAGIC, VERSION, len(header)), header, *(array.data for array in arrays)])


def read(path: Path) -> Document:
    with path.open("rb") as file:
        magic, version, length = PRELUDE.unpack(file.read(PRELUDE.size))
        if (magic, version) != (MAGIC, VERSION):
            raise ValueError(f"{path} is not a binary selfreg file of version {VERSION}")

        def fetch(fields: Document) -> Document | NDArray[Any]:
            name = next((name for name in TYPES if name in fields), None)
            if name is None:
                return fields
            array = np.empty(fields[name], dtype=TYPES[name])
            if file.readinto(array.data) < array.nbytes:
                raise ValueError(f"{path} is cut short")
            return array

        document: Document = json.loads(file.read(length), object_hook=fetch)
        return document
