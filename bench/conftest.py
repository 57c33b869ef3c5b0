"""The options of `make bench`, and its table of ratios."""

from common import ROOT


def pytest_addoption(parser):
    parser.addoption("--old", default="HEAD", help="the commit or built folder to compare with")
    parser.addoption("--new", default=str(ROOT), help="the one to judge")
    parser.addoption("--slowdown", type=float, default=10, help="the per cent that fails a kernel")


def pytest_terminal_summary(terminalreporter):
    terminalreporter.section("processor time, new against old")
    for outcome in ("passed", "failed"):
        for report in terminalreporter.getreports(outcome):
            for kernel, ratios in report.user_properties:
                terminalreporter.line(f"{kernel:30}{', then '.join(f'{r:.2f}' for r in ratios)}")
