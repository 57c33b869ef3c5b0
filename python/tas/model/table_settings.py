"""How a site's daily tables are read."""

from dataclasses import dataclass
from typing import Literal

from pydantic import StrictBool

from tas.model.fields import NO_TEXTS, Label, Texts


@dataclass(frozen=True, slots=True, kw_only=True)
class TableSettings:
    """The keywords of `read` that a site remembers. Those that are given to `read` win."""

    columns: Texts = NO_TEXTS
    defaults: Texts = NO_TEXTS
    where: tuple[Label, ...] = ()
    carry: tuple[Label, ...] = ()
    date_order: Literal["dmy", "mdy"] | None = None
    skip_hidden: StrictBool = False
    encoding: Label | None = None
