#!/bin/sh
# Install a wheel in a new environment and plan a day, with no compiler on the path.
set -eu
python=$1 wheel=$(realpath "$2")
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
"$python" -m venv "$folder"
(
    cd "$folder"
    unset PYTHONPATH CC
    PATH=$folder/bin
    python -m pip install --quiet --disable-pip-version-check --only-binary :all: "$wheel"
    tas example --output day.json
    tas solve day.json --bound --time-limit 5 --output plan.json --output plan.xlsx
    tas check day.json plan.json >/dev/null
)
