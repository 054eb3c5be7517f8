"""Prints each performance figure beside its target; docs/performance.md has the method."""

import csv
import io
import json
import os
import random
import re
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterable

from peers import highs

PEERS = Path(__file__).resolve().parent / "peers"
PKTSYNC = sys.argv[1]
RELEASE, HIGHS = os.environ["PKTSYNC_RELEASE"], os.environ["HIGHS"]  # bench/run provides them
RELEASE_0_2 = os.environ["PKTSYNC_0_2"]
ROOT = Path(__file__).resolve().parent.parent
DATA = Path(os.environ.get("PKTSYNC_DATA", "")).resolve()
PATIENCE = 20  # seconds, for a run of release 0.2.0


@dataclass
class Run:
    report: dict[str, Any]
    seconds: float
    megabytes: float

    @property
    def excess(self) -> float:
        return float(100 * (self.report["makespan"] / self.report["lower_bound"] - 1))

    @property
    def gap(self) -> float:
        return float(100 * (1 - self.report["lp_lower"] / self.report["lp_upper"]))


def timed(command: list[str], text: str = "") -> tuple["subprocess.CompletedProcess[str]", float]:
    start = time.perf_counter()
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)} failed: {done.stderr}")
    return done, time.perf_counter() - start


def peak_megabytes(done: "subprocess.CompletedProcess[str]") -> float:
    """Of a command that ran under `time -f %M`."""
    return int(done.stderr.split()[-1]) / 1000


def pktsync(*arguments: object, repeats: int = 1, program: str = PKTSYNC) -> Run:
    """The whole command, from start to exit; the median time of several."""
    command = ["time", "-f", "%M", program, *map(str, arguments), "--json"]
    runs = [timed(command) for _ in range(repeats)]
    done = runs[0][0]
    return Run(json.loads(done.stdout), statistics.median(seconds for _, seconds in runs),
               peak_megabytes(done))


def show(name: str, value: float, unit: str, sign: str, target: float, note: str = "") -> None:
    met = value >= target if sign == ">=" else value <= target
    figure, goal = f"{value:.4g}{unit}", f"{sign} {target:g}{unit}"
    print(f"{name:<54} {figure:>10}  {goal:<10} {'met' if met else 'MISSED':<6} {note}", flush=True)


def repetita(name: str) -> list[Path]:
    return [DATA / "data" / "repetita" / f"{name}.{ending}" for ending in ("graph", "demands")]


def read_repetita(name: str) -> tuple[int, list[tuple[int, int]], list[tuple[int, int, int]]]:
    graph, demands = ([line.split() for line in path.read_text().splitlines()]
                      for path in repetita(name))
    return (int(graph[0][1]),
            [(int(row[1]), int(row[2])) for row in graph if len(row) == 6 and row[0] != "label"],
            [(int(row[1]), int(row[2]), int(row[3])) for row in demands[2:] if row])


def reference(name: str) -> list[dict[str, str]]:
    with open(DATA / "reference" / f"{name}.csv") as table:
        return list(csv.DictReader(table))


def read_generated(topology: str, *traffic: str
                   ) -> tuple[int, list[tuple[int, int]], list[tuple[int, int, int]]]:
    lengths, pairs = (csv.DictReader(io.StringIO(timed([PKTSYNC, *command])[0].stdout))
                      for command in (["route", topology, *traffic, "--certificate", "-"],
                                      ["export", topology, *traffic]))
    links = [(int(row["from"]), int(row["to"])) for row in lengths]
    return (1 + max(node for link in links for node in link), links,
            [(int(row["source"]), int(row["destination"]), int(row["packets"])) for row in pairs])


def expect_equal(ours: Run, value: float) -> None:
    if abs(ours.report["lp_lower"] - value) > 1e-5 * value:
        sys.exit(f"the peer found {value}, but pktsync {ours.report['lp_lower']}")


def quality(scratch: Path) -> None:
    names = [row["network"] for row in reference("zoo-all-to-all") if row["lp"]]
    for traffic, packets in (("all-to-all", 1), ("all-to-all", 100),
                             ("randperm", 1), ("randperm", 10)):
        optimal = sum(pktsync("run", DATA / "data" / "zoo" / f"{name}.gml", traffic,
                              "--packets", packets).report["optimal"] for name in names)
        show(f"Zoo, {traffic} x {packets}: optimal", 100 * optimal / len(names), "%", ">=", 99,
             f"{optimal} of {len(names)}")
    for name in "rf1755", "rf3967", "rf6461", "rf1239":
        run = pktsync("run", *repetita(name), "--total", 10**7)
        show(f"{name}, --total 1e7: above the bound", run.excess, "%", "<=", 0.05,
             f"{run.seconds:.1f} s, {run.megabytes:.0f} MB")
    for grid in "mesh:16x16", "torus:16x16":
        run = pktsync("run", grid, "transpose", "--packets", 1000)
        show(f"{grid} transpose x 1000: above the bound", run.excess, "%", "<=", 1.2)


def search(scratch: Path) -> None:
    """HiGHS is told the optimum, and has only to reach it and to refute one tick less."""
    ratios = []
    for words in ("regular:20,3 randperm --packets 4", "mesh:5x5 transpose --packets 5",
                  "torus:5x5 all-to-all", "hypercube:5 bitrev --packets 6", "fattree:4 all-to-all",
                  "butterfly:3 all-to-all", "debruijn:5 randperm --packets 3",
                  "torus:6x6 tornado --packets 3"):
        run = pktsync("run", *words.split(), repeats=5)
        optimum = run.report["makespan"]
        (reached, first), (beaten, second) = (
            highs.can_end_by(*read_generated(*words.split()), horizon, time_limit=20)
            for horizon in (optimum, optimum - 1))
        if not run.report["optimal"] or reached is False or beaten:
            sys.exit(f"{words}: {optimum} is not the proven optimum")
        ratios.append((first + second) / run.seconds)
        show(f"{words}: faster than HiGHS", ratios[-1], "x", ">=", 100,
             f"{run.seconds:.3f} s against {first + second:.2f} s"
             + (", when it gave up" if None in (reached, beaten) else ""))
    show("their geometric mean", statistics.geometric_mean(ratios), "x", ">=", 100)

    known = [(pktsync("run", row["topology"], row["traffic"]), int(row["optimum"]))
             for row in reference("known-optima")]
    show("textbook optima met", sum(run.report["makespan"] == optimum for run, optimum in known),
         "", ">=", len(known))
    runs = [pktsync("run", row["topology"], row["traffic"], "--packets", row["packets"])
            for row in reference("small-batches")]
    show("small batches: proven optimal", sum(run.report["optimal"] for run in runs), "", ">=", 66,
         f"of {len(runs)}; the slowest takes {max(run.seconds for run in runs):.1f} s")
    show("  mean above the bound", statistics.mean(run.excess for run in runs), "%", "<=", 1)
    show("the most memory of either set",
         max(run.megabytes for run in runs + [run for run, _ in known]), " MB", "<=", 1000)


def lp(scratch: Path) -> None:
    value, highs_seconds = highs.solve(*read_repetita("rf6461"))
    run = pktsync("route", *repetita("rf6461"), "--gap", 0, repeats=9)
    expect_equal(run, value)
    show("rf6461 route --gap 0: faster than HiGHS", highs_seconds / run.seconds, "x", ">=", 60,
         f"{run.seconds:.3f} s against {highs_seconds:.2f} s")

    links = " ".join(f"({a},{b})" for a, b in read_generated("torus:8x8", "transpose")[1])
    pairs = " ".join(f"({n},{n % 8 * 8 + n // 8})" for n in range(64) if n % 8 != n // 8)
    (scratch / "torus.dat").write_text(f"set LINKS := {links};\nset PAIRS := {pairs};\nend;\n")
    done, seconds = timed(["glpsol", "-m", f"{PEERS}/paper.mod", "-d", f"{scratch}/torus.dat"])
    run = pktsync("route", "torus:8x8", "transpose", "--gap", 0, repeats=9)
    expect_equal(run, float(done.stdout.split("\nvalue ")[1].split()[0]))
    show("torus:8x8 transpose: faster than glpsol", seconds / run.seconds, "x", ">=", 100,
         f"{run.seconds:.3f} s against {seconds:.2f} s")

    words = ["regular:128,4", "all-to-all"]
    value, seconds = highs.solve_by_interior_point(HIGHS, scratch, *read_generated(*words))
    run = pktsync("route", *words, "--gap", 0, repeats=3)
    expect_equal(run, value)
    show("regular:128,4 all-to-all: faster than HiGHS's IPM", seconds / run.seconds, "x", ">=", 5,
         f"{run.seconds:.2f} s against {seconds:.2f} s")

    for instance in ("torus:90x90 neighbor", "torus:32x32 transpose", "torus:32x32 all-to-all",
                     "hypercube:10 all-to-all", "fattree:16 all-to-all",
                     "dragonfly:4,8,4 all-to-all"):
        run = pktsync("route", *instance.split())
        if not run.report["lp_optimal"]:
            sys.exit(f"{instance}: the LP ended with a gap of {run.gap}%")
        show(f"{instance}: time, over rf6461's in HiGHS", run.seconds / highs_seconds, "x", "<=", 1,
             f"{run.seconds:.2f} s")
    run = pktsync("run", "ring:100", "all-to-all", "--packets", 10**6)
    show("run ring:100 all-to-all x 1e6: likewise", run.seconds / highs_seconds, "x", "<=", 1,
         f"{run.seconds:.2f} s")


def build_with_ns3(scratch: Path, name: str) -> str:
    program = str(scratch / name)
    timed(["g++", "-O2", "-std=c++17", str(PEERS / f"{name}.cc"), "-o", program,
           *(f"-lns3-{part}" for part in ("core", "network", "internet", "point-to-point"))])
    return program


def ns3_hops_per_second(scratch: Path) -> float:
    program = build_with_ns3(scratch, "ns3_hops")
    nodes, links, demands = read_repetita("rf1755")
    edges = [link for link in links if link[0] < link[1]]
    batch = [(source, to, packets // 500) for source, to, packets in demands if packets >= 500]
    rows = [(nodes, len(edges), len(batch)), *edges, *batch]
    done = timed([program], "\n".join(" ".join(map(str, row)) for row in rows))[0]
    hops, seconds = map(float, done.stdout.split())
    return hops / seconds


def seconds_to_write(path: Path, size: int) -> float:
    """The time that the disk takes for so many bytes, when nothing has to make them."""
    seconds = timed(["dd", "if=/dev/zero", f"of={path}", "bs=4M", f"count={size >> 22}",
                     "oflag=direct"])[1]
    path.unlink()
    return seconds


def emulation(scratch: Path) -> None:
    peer = ns3_hops_per_second(scratch)
    print(f"ns-3 makes {peer:,.0f} hops a second. It also models headers, IP and UDP.")
    trace = scratch / "trace.pcap"
    kinds: list[list[str]] = [[], ["--capacity", "bw"]]
    for links in kinds:
        words = ["run", *repetita("rf1755"), "--total", 10**7, *links, "--pcap"]
        run = pktsync(*words, trace, repeats=3)
        rate, size = run.report["hops"] / run.seconds, trace.stat().st_size
        trace.unlink()
        show(" ".join(["rf1755 --pcap", *links]) + ": hops a second over ns-3's", rate / peer, "x",
             ">=", 100, f"{size / 1e9:.1f} GB in {run.seconds:.1f} s; "
             f"the disk alone takes {seconds_to_write(trace, size):.1f} s")
        run = pktsync(*words, os.devnull, repeats=3)
        show("  to /dev/null", run.report["hops"] / run.seconds / peer, "x", ">=", 100,
             f"{run.seconds:.1f} s")
    for method in ["--algorithm", "fsa"], ["--round", "1"]:
        now, before = (pktsync("run", *repetita("rf1755"), "--total", 10**7, *method, repeats=3,
                               program=program) for program in (PKTSYNC, RELEASE))
        show(f"rf1755 {' '.join(method)}: faster than release 0.1.0", before.seconds / now.seconds,
             "x", ">=", 2, f"{now.report['hops'] / now.seconds:,.0f} hops a second")
    root = PEERS.parent.parent
    run = pktsync("run", root / "topologies/abilene.gml", root / "traffic/abilene.csv",
                  "--total", 10**12, "--algorithm", "sync-paper")
    show("Abilene, --total 1e12, sync-paper: time", run.seconds, " s", "<=", 10)


def batches(scratch: Path) -> None:
    for words in ("torus:8x8 transpose", "mesh:8x8 tornado", "fattree:4 all-to-all",
                  "hypercube:5 randperm"):
        runs = [pktsync("run", *words.split(), "--packets", 10**power, repeats=3)
                for power in (6, 9, 12)]
        show(f"{words} x 1e6 to 1e12: above the bound",
             max(run.report["makespan"] - run.report["lower_bound"] for run in runs), "", "<=", 500,
             f"max_queue {max(run.report['max_queue'] for run in runs)}")
        show("  time of 1e12, over that of 1e6", runs[2].seconds / runs[0].seconds, "x", "<=", 2,
             f"{runs[2].seconds:.2f} s, {runs[2].megabytes:.0f} MB")
    unit = pktsync("run", *repetita("rf1755"), "--total", 10**9, repeats=3)
    timed_links = pktsync("run", *repetita("rf1755"), "--total", 10**9, "--capacity", "bw",
                          repeats=3)
    show("rf1755, --total 1e9 --capacity bw: above the bound", timed_links.excess, "%", "<=", 0.01)
    show("  time, over that of unit links", timed_links.seconds / unit.seconds, "x", "<=", 3,
         f"{timed_links.seconds:.2f} s")
    for words in "fattree:8 all-to-all --packets 100", "fattree:16 all-to-all":
        now = pktsync("run", *words.split(), "--no-improve")
        before = pktsync("run", *words.split(), program=RELEASE)
        show(f"{words}: faster than 0.1.0", before.seconds / now.seconds, "x", ">=", 4,
             f"{now.seconds:.1f} s")
        show("  ticks later", now.report["makespan"] - before.report["makespan"], "", "<=", 0)
    show("  memory, over its", now.megabytes / before.megabytes, "x", "<=", 0.5,
         f"{now.megabytes:.0f} MB")


def beside_release(*arguments: object) -> tuple[Run, str]:
    """A default run, and a note of its time and of how release 0.2.0 does."""
    run = pktsync("run", *arguments)
    note = f"{run.report['makespan']} / {run.report['lower_bound']} in {run.seconds:.1f} s; 0.2.0: "
    start = time.perf_counter()
    done = subprocess.run(["timeout", str(PATIENCE), RELEASE_0_2, "run", *map(str, arguments),
                           "--json"], capture_output=True, text=True)
    if done.returncode != 0:
        return run, note + f"no answer in {PATIENCE} s"
    before = Run(json.loads(done.stdout), time.perf_counter() - start, 0)
    return run, note + f"{before.excess:.2f}% in {before.seconds:.1f} s"


def write_two_speed_fat_tree(scratch: Path) -> Path:
    """320 hosts at 100 Gbit/s, under five pods and 16 core switches at 400, in HPCC's format."""
    links = [(host, 320 + host // 16, 100) for host in range(320)]
    for switch in range(20):
        links += [(320 + switch, 340 + switch // 4 * 4 + k, 400) for k in range(4)]
        links += [(340 + switch, 360 + switch % 4 * 4 + k, 400) for k in range(4)]
    path = scratch / "fat-tree.txt"
    path.write_text(f"376 56 {len(links)}\n" + " ".join(map(str, range(320, 376))) + "\n"
                    + "".join(f"{a} {b} {rate}Gbps 1000ns 0\n" for a, b, rate in links))
    return path


def counts(scratch: Path) -> None:
    real = "--capacity", "capacity", "--delay", "delay"
    abilene = ROOT / "topologies" / "abilene.gml", ROOT / "traffic" / "abilene.csv", *real
    geographic = ("--largest-component --default-capacity 10Gbps --tick 1.2us --delay geo "
                  "--default-delay 1ms").split()
    cases: list[tuple[str, float, Iterable[object]]] = [
        ("Abilene x 10", 3.5, [*abilene, "--packets", 10]),
        ("Abilene x 30", 1.2, [*abilene, "--packets", 30]),
        ("Abilene x 30, B = 8", 3, [*abilene, "--packets", 30, "--buffer", 8]),
        ("rf1755, --total 1e6", 2.4,
         [*repetita("rf1755"), "--capacity", "bw", "--delay", "delay:ms", "--total", 10**6]),
        ("rf1755, --total 1e9, B = 8", 3,
         [*repetita("rf1755"), "--capacity", "bw", "--total", 10**9, "--buffer", 8])]
    cases += [(f"{name} {pattern}, --total {total}", target,
               [DATA / "data" / "zoo" / f"{name}.gml", pattern, *geographic, "--total", total])
              for name, pattern, total, target in (("York", "gravity", 25000, 0.8),
                                                   ("Ntelos", "gravity", 35000, 0.8),
                                                   ("Switch", "randperm", 30000, 0.6))]
    for name, target, words in cases:
        run, note = beside_release(*words)
        show(f"{name}: above the bound", run.excess, "%", "<=", target, note)

    yardstick = pktsync("route", "hypercube:10", "all-to-all", repeats=3, program=RELEASE_0_2)
    cliffs: dict[str, Iterable[object]] = {line: line.split() for line in (
        "ring:500 neighbor --packets 1e6", "ring:1000 tornado --packets 1e9",
        "ring:1000 randperm --packets 10", "line:1000 bitcomp --packets 1e4",
        "tree:10000 randperm --packets 1000")}
    cliffs["fattree:16 all-to-all, 64 KiB"] = ("fattree:16 all-to-all --message-size 64KiB "
                                               "--default-capacity 100Gbps "
                                               "--default-delay 1us").split()
    cliffs["320 hosts at two speeds, 205 KiB"] = [write_two_speed_fat_tree(scratch), "all-to-all",
                                                  "--message-size", "205KiB", *real]
    for packets in "1e4", "1e5":
        cliffs[f"wan.csv x {packets}"] = [DATA / "field" / "wan.csv", "all-to-all", "--capacity",
                                          "cap", "--delay", "dl", "--packets", packets]
    for name, words in cliffs.items():
        run, note = beside_release(*words)
        show(f"{name}: above the bound", run.excess, "%", "<=", 2, note)
        show("  time, over 0.2.0's route hypercube:10 all-to-all", run.seconds / yardstick.seconds,
             "x", "<=", 10)


def survey_figures(program: str, family: str, runs: int) -> dict[str, float]:
    """Over all seeds: shares in percent, the worst gap, the highest median time, and the faults."""
    rows = []
    for seed in os.environ.get("BENCH_SEEDS", "1 2 3").split():
        text = subprocess.run([str(DATA / "survey"), program, "inf", seed, family, str(runs)],
                              capture_output=True, text=True).stdout
        found = re.search(r"(\d+) runs ended, (\d+) proven optimal, (\d+) within 1%, (\d+) within "
                          r"3%; worst (\S+)%; median (\S+) s, .* (\d+) faults", text)
        if not found:
            sys.exit(f"the survey of {family} printed no summary: {text}")
        rows.append([float(figure) for figure in found.groups()])
    ended, optimal, near, fair, worst, median, faults = zip(*rows)
    return {"proven optimal": 100 * sum(optimal) / sum(ended),
            "within 1%": 100 * sum(near) / sum(ended), "within 3%": 100 * sum(fair) / sum(ended),
            "worst": max(worst), "median time": max(median), "stalls and losses": sum(faults)}


def survey(scratch: Path) -> None:
    families: dict[tuple[str, int], list[tuple[str, str, str, int]]] = {
        ("real", 60): [("within 1%", "%", ">=", 90), ("worst", "%", "<=", 4),
                       ("median time", " s", "<=", 2)],
        ("textbook", 100): [("proven optimal", "%", ">=", 90)],
        ("buffers", 30): [("within 3%", "%", ">=", 85), ("worst", "%", "<=", 15)],
        ("large", 20): []}
    for (family, runs), targets in families.items():
        now, before = (survey_figures(program, family, runs) for program in (PKTSYNC, RELEASE_0_2))
        for figure, unit, sign, target in [*targets, ("stalls and losses", "", "<=", 0)]:
            show(f"{family}: {figure}", now[figure], unit, sign, target,
                 f"0.2.0: {before[figure]:.4g}{unit}")


def buffers(scratch: Path) -> None:
    sizes = 100, 10**4, 10**9
    for words in ("mesh:6x6 transpose", "mesh:8x8 tornado", "mesh:4x4 all-to-all",
                  "torus:6x6 tornado", "torus:8x8 transpose", "fattree:4 randperm",
                  "fattree:4 all-to-all"):
        growth = []
        for buffer, target in (2, 5), (1, 10), (0, 15):
            runs = [pktsync("run", *words.split(), "--packets", count, "--buffer", buffer)
                    for count in sizes]
            if any(run.report["max_queue"] > buffer for run in runs):
                sys.exit(f"{words}: a queue exceeds --buffer {buffer}")
            show(f"{words}, B = {buffer}: above the bound", max(run.excess for run in runs), "%",
                 "<=", target, "at 100, 1e4 and 1e9 packets a pair: "
                 + ", ".join(f"{run.excess:.1f}% in {run.seconds:.1f} s" for run in runs))
            growth.append(runs[2].seconds / max(runs[0].seconds, runs[1].seconds))
        show("  time of 1e9, over the longer of the other two", max(growth), "x", "<=", 2)
    for row in reference("bufferless"):
        run = pktsync("run", DATA / "data" / "fabrics" / row["fabric"], "all-to-all", "--buffer", 0)
        show(f"{row['fabric']} all-to-all, B = 0: makespan", run.report["makespan"], "", "<=",
             int(row["trial_makespan"]), f"bound {run.report['lower_bound']}; {run.seconds:.1f} s")


def load(scratch: Path) -> None:
    """Each program is timed from start to exit, on one core. They draw different packets."""
    loads, ticks = ["0.05", "0.1", "0.2", "0.3", "0.4"], 20000
    words = "mesh:8x8 all-to-all --routing dimension-order --algorithm fifo --threads 1".split()
    program = build_with_ns3(scratch, "ns3_load")
    peers = [timed(["time", "-f", "%M", program, "8", share, str(ticks)]) for share in loads]
    sweeps = [timed(["time", "-f", "%M", PKTSYNC, "sweep", *words, "--load", ",".join(loads),
                     "--duration", str(ticks), "--json"]) for _ in range(5)]
    rows = [json.loads(line) for line in sweeps[0][0].stdout.splitlines()]
    for row, (done, _) in zip(rows, peers):
        ours, theirs = row["mean_latency"], float(done.stdout.split()[1])
        show(f"mesh:8x8 at load {row['load']}: mean latency off ns-3's",
             100 * abs(ours / theirs - 1), "%", "<=", 2, f"{ours:.3f} ticks against {theirs:.3f}")
    ours, theirs = (statistics.median(seconds for _, seconds in sweeps),
                    sum(seconds for _, seconds in peers))
    show(f"the sweep, of {sum(row['hops'] for row in rows):,} hops: faster than ns-3",
         theirs / ours, "x", ">=", 1, f"{ours:.2f} s against {theirs:.1f} s")
    ours, theirs = (max(peak_megabytes(done) for done, _ in runs) for runs in (sweeps, peers))
    show("  memory, over ns-3's", ours / theirs, "x", "<=", 1,
         f"{ours:.0f} MB against {theirs:.0f} MB")
    short, long = (pktsync("run", *words, "--load", 0.4, "--duration", duration)
                   for duration in (10**4, 10**6))
    show("load 0.4 for 1e6 ticks: memory, over that of 1e4", long.megabytes / short.megabytes, "x",
         "<=", 1.1, f"{long.megabytes:.1f} MB against {short.megabytes:.1f} MB; "
         f"{long.report['hops'] / long.seconds:,.0f} hops a second")


def write_large_network(scratch: Path, nodes: int) -> list[Path]:
    """A ring and two random matchings, so of degree 4; and as many random pairs as nodes."""
    chance = random.Random(1)
    edges = [(n, (n + 1) % nodes) for n in range(nodes)]
    for _ in range(2):
        order = chance.sample(range(nodes), nodes)
        edges += zip(order[::2], order[1::2])
    network, traffic = scratch / "large.gml", scratch / "large.csv"
    network.write_text("graph [\n" + "".join(f"node [ id {n} ]\n" for n in range(nodes))
                       + "".join(f"edge [ source {a} target {b} ]\n" for a, b in edges) + "]\n")
    pairs = (chance.sample(range(nodes), 2) for _ in range(nodes))
    traffic.write_text("source,destination,packets\n" + "".join(f"{a},{b},1\n" for a, b in pairs))
    return [network, traffic]


def scale(scratch: Path) -> None:
    large = write_large_network(scratch, 10000)
    instances: dict[str, list[object]] = {
        "Kdl all-to-all": [DATA / "data/zoo/Kdl.gml", "all-to-all"],
        "random 10,000 nodes, 10,000 pairs": [*large],
        "mesh:100x100, the same pairs": ["mesh:100x100", large[1]]}
    for name, inputs in instances.items():
        run = pktsync("run", *inputs)
        show(f"{name}: memory", run.megabytes, " MB", "<=", 2000,
             f"{run.seconds:.0f} s; gap {run.gap:.2g}%; makespan {run.report['makespan']}, "
             f"bound {run.report['lower_bound']}")


def sweep(scratch: Path) -> None:
    points = "mesh:8x8 transpose --packets 10000 --algorithm random-rank --seed 1..32".split()
    seconds: dict[int, list[float]] = {1: [], 2: []}
    for _ in range(3):
        for threads, times in seconds.items():
            times.append(timed([PKTSYNC, "sweep", *points, "--threads", str(threads)])[1])
    one, two = (statistics.median(times) for times in seconds.values())
    show("a sweep of 32 equal points: two cores over one", one / two, "x", ">=", 1.7,
         f"{two:.2f} s against {one:.2f} s")


def shops(scratch: Path) -> None:
    folder = DATA / "data" / "orlib"
    rows = reference("orlib-fsa")
    for copies in 1, 10, 100, 500:
        runs = [pktsync("shop", folder / row["instance"], "--copies", copies,
                        "--algorithm", "refine") for row in rows]
        seconds = [run.seconds for run in runs]
        note = f"{statistics.mean(seconds):.2f} s each, at most {max(seconds):.1f} s"
        if copies == 1:
            excess = statistics.mean(100 * (run.report["makespan"] / int(row["best_known"]) - 1)
                                     for run, row in zip(runs, rows))
            show("refine, N = 1: mean above the best known", excess, "%", "<=", 5, note)
            continue
        gap = statistics.mean(run.report["makespan"] - run.report["congestion"] for run in runs)
        paper = statistics.mean(int(row[f"gap_{copies}"]) for row in rows)
        show(f"refine, N = {copies}: mean gap", gap, "", "<=", 125, f"the paper's: {paper:.0f}")
        show("  proven optimal", sum(run.report["optimal"] for run in runs), "", ">=", 50, note)
    runs = [pktsync("shop", folder / "ft10", "--copies", 10**power, repeats=3)
            for power in (3, 4, 5)]
    for few, many in zip(runs, runs[1:]):
        show(f"fsa on ft10, from N = {few.report['copies']:,} to ten times that: time",
             many.seconds / few.seconds, "x", "<=", 11,
             f"{many.seconds:.2f} s, {many.megabytes:.0f} MB")


def write_table(path: Path, header: str, rows: Iterable[Iterable[int]]) -> Path:
    path.write_text(header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    return path


def place(scratch: Path) -> None:
    """Half of the jobs start at three nodes. Times are from 1 to 100, or 10 to 100 by node."""
    for count in 2000, 20000:
        chance = random.Random(1)
        jobs = write_table(scratch / "jobs.csv", "job,origin,time", (
            (job, chance.choice((0, 7, 55)) if job % 2 else chance.randrange(100),
             chance.randint(1, 100)) for job in range(count)))
        times = write_table(scratch / "times.csv", "job,machine,time", (
            (job, node, chance.randint(10, 100)) for job in range(count) for node in range(100)))
        kinds: dict[str, list[object]] = {"identical": [], "unrelated": ["--machine-times", times]}
        for kind, options in kinds.items():
            run = pktsync("place", "mesh:10x10", jobs, *options)
            show(f"{count:,} jobs, {kind} machines: above the bound", run.excess, "%", "<=", 5,
                 f"{run.seconds:.1f} s, {run.megabytes:.0f} MB")


def reading(scratch: Path) -> None:
    """Each file has a row, or a node and an edge, for each unit of its size."""
    def commands(size: int) -> dict[str, list[object]]:
        for kind in "gml", "graphml", "dot":
            timed([PKTSYNC, "export", f"ring:{size}", "--output", f"{scratch}/ring.{kind}"])
        rows = [(n, (n + 1) % size, 1) for n in range(size)]
        table = write_table(scratch / "table.csv", "source,target,weight", rows)
        steps = write_table(scratch / "steps.csv", "type,machine,time",
                            ((n // 10, n, 1) for n in range(size)))
        one = write_table(scratch / "one.csv", "source,destination,packets", [(0, 1, 1)])
        return {**{kind: ["export", scratch / f"ring.{kind}", one]
                   for kind in ("gml", "graphml", "dot")},
                "edge list and traffic": ["export", table, table], "shop": ["shop", steps]}

    def measure(size: int) -> dict[str, tuple[float, float]]:
        runs = {name: timed(["time", "-f", "%M", PKTSYNC, *map(str, words)])
                for name, words in commands(size).items()}
        return {name: (seconds, peak_megabytes(done)) for name, (done, seconds) in runs.items()}

    small, large = measure(10**5), measure(10**6)
    for name, (seconds, megabytes) in large.items():
        show(f"{name}, from 1e5 to 1e6: time", seconds / small[name][0], "x", "<=", 15,
             f"{seconds:.1f} s")
        show("  memory", megabytes / small[name][1], "x", "<=", 11, f"{megabytes:.0f} MB")


def main() -> None:
    sections: dict[str, Callable[[Path], None]] = {
        "quality": quality, "search": search, "lp": lp, "emulation": emulation,
        "batches": batches, "counts": counts, "survey": survey, "buffers": buffers, "load": load,
        "scale": scale, "sweep": sweep, "shops": shops, "place": place, "reading": reading}
    needs_data = set(sys.argv[2:] or sections) - {"load", "sweep", "place", "reading"}
    if needs_data and not (DATA / "data" / "repetita").is_dir():
        sys.exit("set PKTSYNC_DATA to the folder of outside data; see docs/testing.md")
    if not set(sys.argv[2:]) <= set(sections):
        sys.exit(f"the sections are: {' '.join(sections)}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[2:] or sections:
            print(f"\n{name}")
            sections[name](Path(scratch))


if __name__ == "__main__":
    main()
