"""Where Chromium and LibreOffice are. As a script, prints one's path or fails."""

import os
import shutil
import sys


def chromium():
    names = (os.environ.get("TAS_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
    return _first(names) or _first([_playwright_chromium()])


def soffice():
    mac = "/Applications/LibreOffice.app/Contents/MacOS/soffice"
    return _first((os.environ.get("TAS_SOFFICE", ""), "soffice", "libreoffice", mac))


def _first(names):
    return next(filter(None, map(shutil.which, names)), None)


def _playwright_chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        return playwright.chromium.executable_path


if __name__ == "__main__":
    path = {"chromium": chromium, "soffice": soffice}[sys.argv[1]]()
    print(path or "")
    sys.exit(path is None)
