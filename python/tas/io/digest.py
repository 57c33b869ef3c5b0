"""Fingerprints that files keep, so their values must never change."""

import hashlib
import json


def digest(value: object, length: int, *, sort_keys: bool = False) -> str:
    text = json.dumps(value, sort_keys=sort_keys, default=repr)
    return hashlib.sha256(text.encode()).hexdigest()[:length]
