"""How a site's daily tables are read."""

from dataclasses import dataclass
from typing import Literal

from tas.model.fields import NO_TEXTS, Flag, Label, Texts

DateOrder = Literal["dmy", "mdy"]


@dataclass(frozen=True, slots=True, kw_only=True)
class TableSettings:
    """The keywords of `read` that a site remembers. Those that are given to `read` win."""

    columns: Texts = NO_TEXTS
    defaults: Texts = NO_TEXTS
    where: tuple[Label, ...] = ()
    carry: tuple[Label, ...] = ()
    date_order: DateOrder | None = None
    skip_hidden: Flag = False
    encoding: Label | None = None
