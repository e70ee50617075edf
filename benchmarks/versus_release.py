"""This fuelroute beside another one, on the same inputs, seeds and time, each on one core at the same moment.

    python -m benchmarks.versus_release OTHER INPUT... [--seconds S] [--seeds N] [-- OPTIONS OF SOLVE]

OTHER is the `fuelroute` command of another installation. Prints both mean costs for each input, and the
mean of their ratios. An input that either leaves incomplete is marked, and left out of that mean.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import fmean


def costs(commands: list[list[str]], options: list[str]) -> list[float | None]:
    """Run the commands side by side, and return each one's cost, or None if its plan is incomplete."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, f"{number}.json") for number in range(len(commands))]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": folder}
        runs = [
            subprocess.Popen([*command, "solve", *options, "--out", str(file)], **quiet)
            for command, file in zip(commands, files, strict=True)
        ]
        statuses = [run.wait() for run in runs]
        if any(status not in (0, 3) for status in statuses):
            sys.exit(f"`solve {' '.join(options)}` exited with {statuses}.")
        plans = [json.loads(file.read_text()) for file in files]
    return [None if status else plan["cost"] for status, plan in zip(statuses, plans, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("other", type=Path, metavar="OTHER")
    parser.add_argument("inputs", nargs="+", type=Path, metavar="INPUT")
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3)
    own = sys.argv.index("--") if "--" in sys.argv else len(sys.argv)
    arguments = parser.parse_args(sys.argv[1:own])
    commands = [[str(arguments.other.absolute())], [sys.executable, "-m", "routing_core"]]
    common = [
        "--threads",
        "1",
        "--solver",
        "highs",
        "--seconds",
        str(arguments.seconds),
        *sys.argv[own + 1 :],
    ]
    ratios = []
    print("| Input | Other | This | Ratio |\n|---|--:|--:|--:|")
    for path in arguments.inputs:
        runs = [
            costs(commands, [str(path.absolute()), *common, "--seed", str(seed)])
            for seed in range(arguments.seeds)
        ]
        if any(None in run for run in runs):
            print(f"| {path.stem} | incomplete: {runs} | | |", flush=True)
            continue
        other, this = map(fmean, zip(*runs, strict=True))
        ratios.append(this / other)
        print(f"| {path.stem} | {other:,.1f} | {this:,.1f} | {ratios[-1]:.4f} |", flush=True)
    if ratios:
        print(f"| Mean | | | {fmean(ratios):.4f} |")


if __name__ == "__main__":
    main()
