"""A shop in SimPy, written as a modeller would, to check cellwright's simulator against.

It reads the shop as JSON on standard input, and writes one line of JSON for each replication.
An event is the release of an order, the end of a step, or the end of a move between cells.
"""

import json
import random
import sys
import time
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import simpy

MINUTES_IN_HOUR = 60

Process = Generator[simpy.Event, Any, None]


@dataclass(frozen=True)
class Step:
    """The mean work of one order at one station."""

    station: int
    hours: float
    from_other_cell: bool


class Shop:
    """One replication, which starts empty."""

    def __init__(self, tables: dict[str, Any], seed: int) -> None:
        self.tables = tables
        self.random = random.Random(seed)
        self.env = simpy.Environment()
        self.stations = [simpy.Resource(self.env, row["count"]) for row in tables["stations"]]
        self.events = 0
        self.orders = 0
        self.lead_hours = 0.0
        for part in tables["parts"]:
            self.env.process(self.release(part))

    def draw(self, mean: float, variability: float) -> float:
        """Return a time from a gamma distribution."""
        if variability == 0 or mean == 0:
            return mean
        shape = 1 / variability**2
        return self.random.gammavariate(shape, mean / shape)

    def route(self, part: dict[str, Any]) -> list[Step]:
        """Work out a part's steps from the rows of its routing."""
        steps: list[Step] = []
        for row in part["steps"]:
            station = self.tables["stations"][row["station"]]
            minutes = row["setup_minutes"] + part["order_size"] * row["run_minutes"]
            slowness = self.tables["period_hours"] / station["capacity_hours"]
            moves = bool(steps) and not self.same_cell(steps[-1].station, row["station"])
            steps.append(Step(row["station"], slowness * minutes / MINUTES_IN_HOUR, moves))
        return steps

    def same_cell(self, first: int, second: int) -> bool:
        """Tell whether work passes between two stations without leaving a cell."""
        cell: str = self.tables["stations"][first]["cell"]
        return first == second or (cell != "" and cell == self.tables["stations"][second]["cell"])

    def release(self, part: dict[str, Any]) -> Process:
        """Release a part's orders for ever."""
        steps = self.route(part)
        gap = self.tables["period_hours"] * part["order_size"] / part["demand"]
        while True:
            yield self.env.timeout(self.draw(gap, self.tables["arrival_variability"]))
            self.events += 1
            self.env.process(self.make(steps))

    def make(self, steps: list[Step]) -> Process:
        """Take one order through the shop."""
        released = self.env.now
        move_hours = self.tables["move_hours"]
        variability = self.tables["variability"]
        for step in steps:
            if step.from_other_cell and move_hours > 0:
                yield self.env.timeout(move_hours)
                self.events += 1
            with self.stations[step.station].request() as machine:
                yield machine
                yield self.env.timeout(self.draw(step.hours, variability))
            self.events += 1
        self.orders += 1
        self.lead_hours += self.env.now - released


def replicate(tables: dict[str, Any], seed: int) -> dict[str, float]:
    """Run one replication, and measure and time what follows its warm-up."""
    shop = Shop(tables, seed)
    shop.env.run(until=tables["warm_up_hours"])
    shop.events = 0
    shop.orders = 0
    shop.lead_hours = 0.0
    began = time.perf_counter()
    shop.env.run(until=tables["warm_up_hours"] + tables["measured_hours"])
    return {
        "lead_time_hours": shop.lead_hours / shop.orders,
        "events": shop.events,
        "seconds": time.perf_counter() - began,
    }


def main() -> None:
    """Run the replications that standard input asks for."""
    tables = json.load(sys.stdin)
    for number in range(tables["replications"]):
        print(json.dumps(replicate(tables, tables["seed"] * tables["replications"] + number)))


if __name__ == "__main__":
    main()
