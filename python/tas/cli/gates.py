"""`tas gates`."""

import argparse

from tas.cli import exits
from tas.cli.inputs import add_table_settings, file_settings
from tas.cli.outputs import add_output, require_outputs, require_paths, write_outputs
from tas.io.files import write_bytes
from tas.io.tables.cells import guard
from tas.io.tables.csv_writer import to_csv
from tas.model.errors import InputError
from tas.model.text import printable
from tas.studies.gates.findings import Gates
from tas.studies.gates.learn import learn_gates


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("problem", metavar="SITE", help="the site: .json or .xlsx")
    parser.add_argument("log", metavar="LOG", help="a table of terminal, arrival and time out")
    add_output(parser, Gates)
    parser.add_argument("--left-out", metavar="FILE", help="list the rows left out in a .csv file")
    parser.add_argument("--strict", action="store_true", help="make every warning an error")
    add_table_settings(parser.add_argument_group("how to read the log"), "Out=time_out")


def run(args: argparse.Namespace) -> int:
    require_outputs(args, Gates)
    if args.left_out:
        if not args.left_out.lower().endswith(".csv"):
            raise InputError("the name must end in .csv", args.left_out)
        require_paths(args, [args.left_out], None)
    gates = learn_gates(
        args.problem,
        args.log,
        columns=dict(args.columns),
        defaults=dict(args.set),
        aliases=dict(args.alias),
        where=args.where,
        skip_hidden=args.skip_hidden,
        **file_settings(args),
    )
    written = write_outputs(args, gates) or ["No site was written; --output FILE writes one"]
    if args.left_out:
        rows = ([row.row, row.reason, guard(row.cause)] for row in gates.left_out)
        write_bytes(args.left_out, to_csv([["Row", "Reason", "Cause"], *rows]))
        written.append(f"Wrote   {printable(args.left_out)}")
    print(gates, *written, sep="\n")
    return exits.DONE
