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
from routing_core.files import read_tables, write_tables


@dataclass
class Instance:
    path: Path
    best_known: float
    rounding: str
    legs: Path | None = None
    referee: Path | None = None
    inspector: Path | None = None

    @cached_property
    def problem(self) -> Problem:
        return routing_core.read(self.path, legs=self.legs, rounding=self.rounding)

    def gap(self, plan: Plan) -> float:
        """The per cent by which a plan costs more than the best known. It has to be valid and complete."""
        if routing_core.check(self.problem, plan) or not plan.complete:
            sys.exit(f"A plan for {self.path} is invalid, or leaves something unserved.")
        with tempfile.TemporaryDirectory() as folder:
            file, tables = Path(folder, "plan.json"), Path(folder, "tables")
            routing_core.write(self.problem, plan, file)
            if self.referee:
                options = ["--legs", self.legs] if self.legs else ["--rounding", self.rounding]
                _judge(self.referee, self.path, file, *options)
            if self.inspector:
                write_tables(
                    read_tables(self.path, legs=self.legs, rounding=self.rounding, start=plan.start), tables
                )
                _judge(self.inspector, tables, file)
        return 100 * (plan.cost / self.best_known - 1)


def _judge(script: Path, *arguments: str | Path) -> None:
    result = subprocess.run([sys.executable, script, *arguments], capture_output=True, text=True)
    if result.returncode:
        sys.exit(f"{script} refuses a plan:\n{result.stdout}{result.stderr}")


def parser_for_instances(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path, help="of VRPLIB files, or of Samat files with --legs")
    parser.add_argument("--match", default="*", help="a pattern for the files' names")
    parser.add_argument(
        "--best-known",
        type=Path,
        help="a CSV file with the columns file, cost and perhaps rounding\n"
        "[default: the folder's best-known.csv, or a .sol beside each instance]",
    )
    parser.add_argument(
        "--rounding",
        help="where --best-known does not say [default: exact for a cost with 2 decimals or more, or round]",
    )
    parser.add_argument("--legs", type=Path)
    parser.add_argument("--referee", type=Path, help="a script that also judges each INPUT PLAN")
    parser.add_argument(
        "--inspector", type=Path, help="a script that also judges each FOLDER PLAN, as CSV tables"
    )
    return parser


def instances(arguments: argparse.Namespace) -> list[Instance]:
    """The files in the folder that match, and have a best known cost."""
    listed = {}
    best_known = arguments.best_known or arguments.folder / "best-known.csv"
    if arguments.best_known or best_known.exists():
        with best_known.open() as rows:
            listed = {Path(row["file"]).name: row for row in csv.DictReader(rows)}
    found = []
    for path in sorted(arguments.folder.iterdir()):
        row, solution = listed.get(path.name), path.with_suffix(".sol")
        if row is None and path != solution and solution.exists():
            row = vrplib.read_solution(solution)
        if row and fnmatch(path.name, arguments.match):
            cost = float(row["cost"])
            rounding = (
                row.get("rounding") or arguments.rounding or ("round" if cost == round(cost, 1) else "exact")
            )
            found.append(
                Instance(path, cost, rounding, arguments.legs, arguments.referee, arguments.inspector)
            )
    return found or sys.exit(f"No instance in {arguments.folder} has a best known cost. See --best-known.")
