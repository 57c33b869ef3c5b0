from dataclasses import replace

import pytest
from playwright.sync_api import sync_playwright

import programs
import tas
from cases import case, terminal, tiny
from sample_plans import (
    HOSTILE,
    haulier_result,
    hostile_result,
    last_moment_result,
    result_of,
    small_result,
)
from tas.model.plan import Stop, Trip, Truck, amended, assemble
from tas.model.text import printable

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    if not (program := programs.chromium()):
        pytest.skip("Chromium is not installed; `make programs` installs it where it can")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def show(browser, tmp_path):
    """Open a result's page. It must cause no error, no dialog and no request."""
    path, trouble, requests = tmp_path / "plan.html", [], []
    page = browser.new_page()
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", lambda error: trouble.append(error))
    page.on("dialog", lambda dialog: (trouble.append(dialog.message), dialog.dismiss()))
    page.on("request", lambda request: requests.append(request.url))

    def show(result, width=1280):
        tas.write(result, path)
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(path.as_uri())
        return page

    yield show
    page.close()
    assert trouble == []
    assert set(requests) == {path.as_uri()}


def test_figures_slots_and_chart(show):
    result = small_result(bound=400.0)
    page = show(result)
    figures = page.inner_text("#figures")
    assert (
        f"{result.cost.total:,.2f} EUR" in figures and f"{result.report.co2_kg:,.0f} kg" in figures
    )
    assert "% above the optimum" in figures
    assert page.locator(".truck b").all_inner_texts() == ["1", "3"]
    assert page.locator(".slots div:has(.full)").inner_text().split("\n")[0] == "00:00+1–01:00+1"
    phases = page.locator("#trip-1-2 i")
    kinds = [phase.get_attribute("class") for phase in phases.all()]
    assert kinds == ["loading", "driving", "waiting", "queue", "operation", "driving"]
    ticks = page.locator(".axis span")
    assert ticks.all_inner_texts()[1:3] == ["08:00", "10:00"]
    assert phases.nth(3).bounding_box()["x"] == pytest.approx(
        ticks.nth(2).bounding_box()["x"], abs=1
    )
    phases.nth(2).hover()
    for words in ("Truck 1, trip 2", "waiting 09:35 to 09:59", "007 (40 ft) to Quay"):
        assert words in page.inner_text("#tip")


def test_a_hauliers_day(show):
    page = show(haulier_result())
    assert "101 loaded, 20 empty" in page.inner_text("#figures")
    assert page.locator(".truck b").all_inner_texts() == ["BX-12-KL", "day 1"]
    kinds = [phase.get_attribute("class") for phase in page.locator("#trip-1-1 i").all()]
    assert kinds[4:] == ["driving", "break", "handling", "live", "driving", "loading"]
    page.hover("#trip-1-1 .live")
    for words in ("Truck BX-12-KL, trip 1", "live 08:16 to 09:01", "collect IMP (20 ft) at Quay"):
        assert words in page.inner_text("#tip")
    full = page.locator(".slots div:has(.full)").inner_text().split()
    assert " ".join(full) == "07:00–08:00 all: 2 / 4 import: 1 / 1"
    page.fill("#search", "imp")
    assert "slot 07:00 to 08:00; live at Bakery 08:10; unload at" in page.inner_text("#found")
    page.fill("#search", "ever")
    assert "IMP" in (found := page.inner_text("#found")) and "Vessel: =Ever <b>" in found
    page.fill("#search", "sub")
    assert page.inner_text("#found") == "SUB left out for 75.00"


SIDEWAYS = "[...document.querySelectorAll('html, .wide')].some(e => e.scrollWidth > e.clientWidth)"


@pytest.mark.parametrize("width", [320, 930])
def test_a_driver_sees_their_own_stops_on_a_phone(show, width):
    good, header = haulier_result(), '"}</style><u>Schiff 船\\'
    orders = [replace(order, notes={header: "X" * 150}) for order in good.problem.orders]
    page = show(
        result_of(good.problem.replace(orders=orders), amended(good.plan, now=495.0)), width
    )
    assert not page.evaluate(SIDEWAYS) and page.locator("u").count() == 0
    page.select_option("#driver", label="Truck day 1")
    page.wait_for_selector("body.driver")
    page.reload()  # as from a link to this truck
    shown = page.inner_text("body")
    assert page.url.endswith("#truck-2") and "revised 08:15" in shown
    assert "EXP" in shown and "IMP" not in shown and "Bookings" not in shown
    assert not page.evaluate(SIDEWAYS) and page.evaluate("scrollY") == 0
    label = "cell => getComputedStyle(cell, '::before').content"
    cells = page.locator("#truck-2 tr").nth(1).locator("td")
    assert "Arrive" in cells.nth(2).evaluate(label)
    assert "</style><u>Schiff 船" in cells.nth(cells.count() - 2).evaluate(label)


def test_a_route_is_drawn_where_places_have_coordinates(show):
    page = show(haulier_result())
    depot, quay, bakery = (
        page.locator(f"#route-1 .{kind} circle").bounding_box() for kind in ("base", "gate", "site")
    )
    north, east = depot["y"] - quay["y"], bakery["x"] - depot["x"]
    assert (quay["x"], bakery["y"]) == (depot["x"], depot["y"])
    assert north > 100 and east / north == pytest.approx(13.23 / 11.12, abs=0.02)  # in km
    assert "Pier (not drawn)" in page.inner_text("#route-2")
    assert show(small_result()).locator("svg, #routes").count() == 0


def test_search(show):
    page = show(small_result())
    page.fill("#search", " 00 7")
    assert "truck 1, trip 2" in page.inner_text("#found")
    assert page.locator(".match").get_attribute("id") == "trip-1-2"
    page.fill("#search", "nothing")
    assert page.inner_text("#found") == "No container matches."


def test_names_stay_text(show):
    result = hostile_result()
    page = show(result)
    assert page.inner_text("h1") == page.title() == printable(result.problem.name)
    assert page.locator("script").count() == 2 and page.locator("img, u, r").count() == 0
    for name in HOSTILE:
        page.fill("#search", printable(name))
        assert printable(name) in page.locator("#found b").all_text_contents()
    page.fill("#search", "=4+4")
    assert "left over, not found: no slot left" in page.inner_text("#found")
    assert "=4+4<u>" in page.inner_text("#left-over")
    assert page.inner_text("#verdict") == "Partial plan: 1 box left over."


def test_a_broken_plan_never_looks_valid(show):
    good = small_result()
    page = show(result_of(good.problem.replace(fleet={"trucks": 1}), good.plan, bound=1.0))
    assert page.title().startswith("NOT VALID") and "NOT VALID" in page.inner_text("#verdict")
    assert "the fleet has 1" in page.inner_text("#broken-rules")
    assert "optim" not in page.inner_text("body")


def test_an_empty_day(show):
    assert "No truck is used" in show(last_moment_result(tiny(orders=[]))).inner_text("#trucks")


def test_a_large_fleet_fits_a_phone(show):
    result = last_moment_result(case("depot-large"))
    page = show(result, width=375)
    assert page.locator(".truck").count() == result.trucks >= 250
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_a_huge_plan_comes_in_batches_that_search_and_print_reach(show):
    orders = [{"id": f"B{n}", "terminal": "Quay", "size": 40} for n in range(4200)]
    trips = [
        Trip(n % 100 * 80, (Stop("Quay", n % 100 * 80 + 35, (f"B{n}",)),)) for n in range(4200)
    ]
    gates = [terminal("Quay", closes=9000), terminal("Pier")]
    plan = assemble(Truck(tuple(trips[at : at + 100])) for at in range(0, 4200, 100))
    page = show(result_of(tiny(orders=orders, terminals=gates, fleet={"trucks": 42}), plan))
    assert page.locator(".truck").count() == 40
    page.fill("#search", "B4199")
    page.click("#found button")
    assert page.locator(".match").get_attribute("id") == "trip-42-100"
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("#dispatch td:first-child").count() == 4200
    assert page.locator(".more").count() == 0
