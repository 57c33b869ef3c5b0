"""Bytes to text, whichever way the file was saved."""

import json

from tas.model.errors import InputError


def decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)  # byte-order marks, and UTF-16 or UTF-32 without one
    for candidate in (encoding, "cp1252") if encoding == "utf-8" else (encoding,):
        try:
            return data.decode(candidate)
        except UnicodeDecodeError:
            continue
    raise InputError("is not text in a known encoding; save it as UTF-8")
