"""Instances with a best known cost, and the judging of plans for them."""

import argparse
import csv
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from fnmatch import fnmatch
from functools import cached_property
from pathlib import Path

import vrplib

import routing_core
from routing_core import Plan, Problem


@dataclass
class Instance:
    path: Path
    best_known: float
    rounding: str
    legs: Path | None = None
    referee: Path | None = None

    @cached_property
    def problem(self) -> Problem:
        return routing_core.read(self.path, legs=self.legs, rounding=self.rounding)

    def gap(self, plan: Plan) -> float:
        """The per cent by which a plan costs more than the best known. It has to be valid and complete."""
        if routing_core.check(self.problem, plan) or not plan.complete:
            sys.exit(f"A plan for {self.path} is invalid, or leaves something unserved.")
        if self.referee:
            options = ["--legs", self.legs] if self.legs else ["--rounding", self.rounding]
            with tempfile.TemporaryDirectory() as folder:
                routing_core.write(self.problem, plan, file := Path(folder, "plan.json"))
                command = [sys.executable, self.referee, self.path, file, *options]
                subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        return 100 * (plan.cost / self.best_known - 1)


def parser_for_instances(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="of VRPLIB files, or of Samat files with --legs")
    parser.add_argument("--match", default="*", help="a pattern for the files' names")
    parser.add_argument(
        "--best-known",
        type=Path,
        help="a CSV file with the columns file, rounding and cost [default: a .sol beside each instance]",
    )
    parser.add_argument("--rounding", default="round", help="where --best-known does not say")
    parser.add_argument("--legs", type=Path)
    parser.add_argument("--referee", type=Path, help="a script that also judges each INPUT PLAN")
    return parser


def instances(arguments: argparse.Namespace) -> list[Instance]:
    """The files in the folder that match, and have a best known cost."""
    listed = {}
    if arguments.best_known:
        with arguments.best_known.open() as rows:
            listed = {Path(row["file"]).name: row for row in csv.DictReader(rows)}
    found = []
    for path in sorted(arguments.folder.iterdir()):
        row, solution = listed.get(path.name), path.with_suffix(".sol")
        if row is None and path != solution and solution.exists():
            row = vrplib.read_solution(solution)
        if row and fnmatch(path.name, arguments.match):
            rounding = row.get("rounding") or arguments.rounding
            found.append(Instance(path, float(row["cost"]), rounding, arguments.legs, arguments.referee))
    return found or sys.exit(f"No instance in {arguments.folder} has a best known cost. See --best-known.")
