"""A log of gate visits, read against a site."""

import dataclasses
import datetime as dt

from tas.io.day_tables import add_aliases, require_named_columns
from tas.io.files import blaming
from tas.io.table_options import with_remembered
from tas.io.tables import headers
from tas.io.tables.context import Reading
from tas.io.tables.draft import Draft
from tas.io.tables.log_table import Log, read_log
from tas.io.tables.table_finder import find_table, open_grids
from tas.model.bulk import in_bulk
from tas.model.calendar import Calendar
from tas.model.problem import Problem
from tas.model.table_settings import TableSettings


@in_bulk()
def read_gate_log(source: object, site: Problem, given: Reading) -> Log:
    """The filter and the defaults that the site remembers are for a day's tables, not for this."""
    remembered = dataclasses.replace(
        site.tables or TableSettings(), where=(), defaults={}, carry=()
    )
    reading = with_remembered(given, remembered)
    reading.day, reading.log, reading.partial = site.date or dt.date.today(), True, True
    draft = Draft(site.to_dict() | {"orders": []})
    add_aliases(draft, reading)
    names = [*draft.places.names, *(draft.places.aliases or ())]
    grids = open_grids(source, headers.LOG, reading, names)
    with (
        blaming(grids[0].source if grids else "log"),
        Calendar(reading.day, site.time_zone).in_force(),
    ):
        log = read_log(find_table(grids, headers.LOG, reading), draft)
    require_named_columns(given, given, "")
    given.raise_faults()
    return log
