#!/usr/bin/env python3
"""usage: bench/compare.py OLD NEW [CASES [SEED]]

Gives two builds of pktsync the same seeded commands of every kind, sound and unsound, and lists
those on which the exit status, the output, the messages or any file differ. Use it to show that a
change of structure has changed no behaviour.
"""

import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
Command = list[str]

GENERATED = ("ring:6 ring:9 line:5 star:7 complete:5 tree:10 mesh:3x3 mesh:4x4 torus:4x4 "
             "hypercube:4 butterfly:3 debruijn:3 fattree:4 dragonfly:1,3,1 regular:12,3").split()
PATTERNS = "all-to-all randperm uniform:2 gravity hotspot tornado incast transpose bitrev".split()
ALGORITHMS = ("sync sync-paper sync-proportional fsa refine safety-stock fifo random-rank "
              "random-delay farthest-first lbfs spt shmoys").split()
ROUTINGS = "lp shortest ecmp valiant lp-cd".split()
SHOPS = ("traffic/shop-arrivals.csv traffic/shop-reentrant.csv traffic/shop-two-machines.csv "
         "robots:4x4,4 robots:5x3,6").split()
ABILENE = "topologies/abilene.gml"
MISTAKES = ("--packtes=3 --packets=0 --json=1 --pace --round=3 --copies=2 --total=7 --tick=1us "
            "--period=5 --snaplen=40 --no-bound --improve --resume --to=dot --fail=x,y --paths=- "
            "--stocks=1,2 --instance=2 --placement --budget=3 --packet-size=9 --shard=3/2 --seed "
            "--hosts=none --format=gml --svg=traffic --schedule=traffic/jobs.csv extra -x").split()


class Cases:
    """Each case is a list of commands that run in one folder, in order."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def one(self, choices: list[str]) -> str:
        return self.random.choice(choices)

    def some(self, chance: float, *options: str) -> Command:
        """Takes each option by chance. In one, "|" separates the values to choose from."""
        words = []
        for option in options:
            if self.random.random() < chance:
                name, _, values = option.partition(" ")
                words += [name, self.one(values.split("|"))] if values else [name]
        return words

    def network(self) -> Command:
        if self.random.random() < 0.7:
            return [self.one(GENERATED), self.one(PATTERNS),
                    *self.some(0.15, "--fail 0,1", "--max-hops 4|6", "--default-capacity 1Gbps")]
        traffic = self.one(["traffic/abilene.csv", "traffic/abilene-fixed.csv", "gravity"])
        return [ABILENE, traffic, *self.some(0.5, "--capacity capacity", "--delay delay")]

    def run(self) -> list[Command]:
        inputs = self.network() + self.some(0.6, "--packets 2|3|20", "--seed 2|3|4")
        checked = self.some(0.4, "--schedule s.csv", "--pcap t.pcap", "--paths p.csv",
                            "--certificate c.csv", "--proof proof.csv", "--json")
        method = self.some(0.4, "--algorithm " + "|".join(ALGORITHMS),
                           "--routing " + "|".join(ROUTINGS))
        rest = self.some(0.2, "--link-stats l.csv", "--flow-stats f.csv", "--html run.html",
                         "--write-hosts hosts") + self.some(0.1, "--pace", "--no-improve")
        return [["run", *inputs, *checked, *method, *rest, "--effort", "0.02"],
                ["verify", *inputs, *checked]]

    def large_run(self) -> list[Command]:
        return [["run", *self.network(), "--packets", self.one(["1e7", "1e9", "1e12"]),
                 "--effort", "0.02", *self.some(0.3, "--json", "--link-stats -", "--html r.html")]]

    def route(self) -> list[Command]:
        return [["route", *self.network(),
                 *self.some(0.3, "--routing " + "|".join(ROUTINGS), "--total 50|1e9", "--json",
                            "--gap 0|0.5", "--paths -|p.csv", "--proof proof.csv")]]

    def export(self) -> list[Command]:
        inputs = [self.one(GENERATED + [ABILENE]), *self.some(0.5, self.one(PATTERNS))]
        return [["export", *inputs, *self.some(0.3, "--to gml|dot|graphml", "--seed 5",
                                               "--output a.dot|a.graphml|a.csv")]]

    def shop(self) -> list[Command]:
        inputs = [self.one(SHOPS), *self.some(0.5, "--copies 2|5|60", "--seed 2|3",
                                              "--times exponential|geometric")]
        algorithm = self.one(ALGORITHMS + ["safety-stock", "shifting-bottleneck"])
        return [["shop", *inputs, "--algorithm", algorithm, "--effort", "0.01", "--schedule", "s",
                 *self.some(0.3, "--json", "--svg g.svg", "--html g.html", "--machine-stats m")],
                ["verify", *inputs, "--schedule", "s", *self.some(0.5, "--json")],
                ["shop", "robots:4x4,4", "--algorithm", "exact", *self.some(1, "--seed 1|2|3|4")]]

    def place(self) -> list[Command]:
        inputs = [ABILENE, "traffic/jobs.csv", *self.some(0.3, "--delay delay")]
        return [["place", *inputs, "--schedule", "s.csv",
                 *self.some(0.4, "--objective completion", "--algorithm busy|assignment", "--json",
                            "--no-improve", "--svg g.svg", "--html g.html", "--seed 2|3")],
                ["verify", *inputs, "--schedule", "s.csv", *self.some(0.5, "--json")]]

    def sweep(self) -> list[Command]:
        if self.random.random() < 0.3:
            words = [self.one(["sweep", "shop"]), self.one(SHOPS), "--copies", "1..9x3",
                     *self.some(0.5, "--algorithm fsa,fifo", "--times exponential")]
        else:
            words = ["sweep", *self.network(), "--effort", "0.005",
                     *self.some(0.4, "--packets 1,4", "--routing lp,valiant|ecmp,shortest",
                                "--algorithm sync,fifo"), *self.some(0.1, "--fail each")]
        words += self.some(0.3, "--seed 1..2", "--json", "--svg c.svg", "--html c.html")
        if self.random.random() < 0.5:
            return [words]
        words += ["--output", self.one(["rows.csv", "rows.jsonl"])]
        return [words + ["--shard", "1/2"], words + ["--resume"]]

    def draw(self) -> list[Command]:
        kinds = [self.run] * 4 + [self.sweep, self.shop] * 2
        case = self.random.choice(kinds + [self.large_run, self.route, self.export, self.place])()
        if self.random.random() < 0.25:
            case[0].append(self.one(MISTAKES))
        return case


def outcome(program: Path, case: list[Command]) -> list[object]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run(["cp", "-R", ROOT / "topologies", ROOT / "traffic", folder], check=True)
        runs = [subprocess.run([program, *command], cwd=folder, stdin=subprocess.DEVNULL,
                               capture_output=True, check=False) for command in case]
        files = sorted((path.name, path.read_bytes()) for path in folder.iterdir()
                       if path.is_file())
        return [*((run.returncode, run.stderr, run.stdout) for run in runs), *files]


def main() -> int:
    if not 3 <= len(sys.argv) <= 5:
        sys.exit(__doc__)
    programs = [Path(name).resolve() for name in sys.argv[1:3]]
    count, seed = (int(word) for word in sys.argv[3:] + ["300", "1"][len(sys.argv) - 3:])
    source = Cases(seed)
    cases = [source.draw() for _ in range(count)]
    cases += [[[command, "--help"]] for command in
              "help run route sweep verify export shop place".split()]
    differing = 0
    with ThreadPoolExecutor(2) as pool:
        results = pool.map(lambda case: [outcome(program, case) for program in programs], cases)
        for case, (old, new) in zip(cases, results):
            if old != new:
                differing += 1
                print("; ".join(" ".join(command) for command in case))
                for before, after in zip(old, new):
                    if before != after:
                        print(f"  old: {before!r:.200}\n  new: {after!r:.200}")
    print(f"{differing} of {len(cases)} cases differ; they have {sum(map(len, cases))} commands")
    return differing > 0


if __name__ == "__main__":
    sys.exit(main())
