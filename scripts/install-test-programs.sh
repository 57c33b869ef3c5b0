#!/bin/sh
# The tests open the page in Chromium and the workbooks in LibreOffice. Install them where that
# needs no password, and otherwise say which tests will be skipped. Never fails.
python=${1:-python3}

has() { "$python" tests/programs.py "$1" >/dev/null 2>&1; }

apt_install() {
    command -v apt-get >/dev/null || return 1
    if [ "$(id -u)" = 0 ]; then root=; elif sudo -n true 2>/dev/null; then root="sudo -n"; else return 1; fi
    echo "Installing $1 for the tests"
    $root apt-get update -qq >/dev/null
    $root env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

has chromium || apt_install chromium fonts-dejavu-core
has chromium || "$python" -m playwright install chromium
has chromium || echo "Chromium could not be installed, so the page's browser tests will be SKIPPED." \
    "Install it, or set TAS_CHROMIUM to a Chromium or Chrome program."

has soffice || apt_install libreoffice-calc
has soffice || echo "LibreOffice could not be installed, so the tests that open workbooks in it will be SKIPPED." \
    "Install it, or set TAS_SOFFICE to its soffice program."
exit 0
