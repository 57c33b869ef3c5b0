"""What a tonne of CO2 costs to avoid on haulier-small, by battery trucks and by a carbon price."""

import argparse
import dataclasses
import math
import tempfile
from pathlib import Path

import tas
from common import header, load, row

TRUCKS, PRICE = "electric.trucks", "carbon_per_kg"
GRID = {TRUCKS: [0, 3, 6, 12], PRICE: [0.05, 0.25, 1.0]}


def day_to_carry():
    """A box that is skipped would count as CO2 avoided, and too few diesels would force a swap."""
    problem = load("haulier-small")
    groups = [
        dataclasses.replace(group, trucks=2 * group.trucks) if group.name == "day" else group
        for group in problem.fleet.groups
    ]
    orders = [dataclasses.replace(order, skip_cost=None) for order in problem.orders]
    return problem.replace(fleet={"groups": groups}, orders=orders)


def avoided(point, rows, along):
    """Kilograms, and the cost of a tonne with its standard error, against the lowest `along`."""
    other = PRICE if along == TRUCKS else TRUCKS
    base = next(one for one in rows if one[other] == point[other])
    kg, per_tonne = point["co2_avoided_kg"], point["cost_per_t_avoided"]
    if point is base or kg is None or base["note"]:
        return "", ""
    if per_tonne is None:
        return f"{kg:z,.0f}", ""
    error = math.hypot(*(one["cost_sd"] / math.sqrt(one["plans"]) for one in (point, base)))
    return f"{kg:,.0f}", f"{per_tonne:z,.0f} ± {error / kg * 1000:,.0f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=2, help="for each run")
    parser.add_argument("--seeds", type=int, default=4)
    args = parser.parse_args()
    problem = day_to_carry()
    with tempfile.TemporaryDirectory() as folder:  # the second sweep finds all its runs done
        settings = {"seeds": args.seeds, "time_limit": args.seconds}
        settings["checkpoint"] = Path(folder, "runs.jsonl")
        tables = {}
        for along in GRID:
            table = tas.sweep(problem, GRID, co2_along=along, **settings)
            if not table.complete:
                raise SystemExit("interrupted")
            tables[along] = table.rows()

    money = problem.prices.currency
    header(
        "Battery trucks on offer",
        f"Carbon, {money}/t",
        "Trucks used",
        f"Cost but carbon, {money}",
        "CO2, kg",
        "Avoided by the trucks, kg",
        f"{money}/t",
        "Avoided by the price, kg",
        f"{money}/t",
    )
    for at, point in enumerate(tables[TRUCKS]):
        cells = [point[TRUCKS], f"{point[PRICE] * 1000:,.0f}"]
        if point["note"]:
            row(*cells, point["note"], *[""] * 6)
            continue
        co2 = point["co2_kg_mean"]
        cells += [f"{point['trucks_mean']:.1f}", f"{point['cost_mean'] - point[PRICE] * co2:,.0f}"]
        savings = [avoided(rows[at], rows, along) for along, rows in tables.items()]
        row(*cells, f"{co2:,.0f}", *savings[0], *savings[1])


if __name__ == "__main__":
    main()
