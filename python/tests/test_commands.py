"""Options, sweeps, errors, warnings and Ctrl-C."""

import os
import signal
import threading
import time
import warnings

import networkx
import numpy
import pandas
from support import ABILENE, TRAFFIC, Case, command, command_json, command_rows, unnamed

import pktsync


class Options(Case):
    def test_report_and_text(self):
        for name in "run", "route":
            report = getattr(pktsync, name)(ABILENE, TRAFFIC / "abilene.csv", packets=7)
            arguments = name, ABILENE, TRAFFIC / "abilene.csv", "--packets", 7
            self.assertEqual(list(report.items()), list(command_json(*arguments).items()))
            self.assertEqual(f"{report}\n", command(*arguments))
            self.assertIs(report.lp_optimal, True)

    def test_values(self):
        report = pktsync.run("torus:3x3", "all-to-all", max_hops=numpy.int8(4), packets=1e3,
                             pace=numpy.True_, no_bound=False, seed=None, gap=numpy.float32(0.5),
                             fail=[(0, 1), "3,4"], paths=self.folder / "paths.csv")
        self.assertEqual(dict(report), command_json(
            "run", "torus:3x3", "all-to-all", "--max-hops=4", "--packets=1000", "--pace",
            "--gap=0.5", "--fail=0,1", "--fail=3,4"))
        verdict = pktsync.verify("torus:3x3", "all-to-all", packets=1000, fail=((0, 1), (3, 4)),
                                 paths=self.folder / "paths.csv")
        self.assertTrue(verdict.valid)

    def test_false_is_the_opposite_flag(self):
        self.assertEqual(dict(pktsync.run("ring:8", "tornado", improve=False)),
                         command_json("run", "ring:8", "tornado", "--no-improve"))

    def test_tuples_as_nodes(self):
        grid, traffic = networkx.grid_2d_graph(2, 2), {((0, 0), (0, 1)): 1}
        self.assertEqual(pktsync.run(grid, traffic, fail=((0, 0), (0, 1))).makespan, 3)
        self.assertEqual(pktsync.sweep([grid], traffic, fail=((0, 0), (0, 1)))[0]["makespan"], 3)
        self.assertEqual(pktsync.run(grid, traffic, fail_node=(1, 1)).links, 4)

    def test_refusals(self):
        for options, message in [({"pakets": 1}, "did you mean 'packets'"),
                                 ({"pace": "no"}, "True"),
                                 ({"copies": None}, "no option"), ({"seed": [1, 2]}, "sweep"),
                                 ({"seed": True}, "takes a value"), ({"pcap": True}, "a path")]:
            with self.assertRaisesRegex(TypeError, message):
                pktsync.run("ring:4", "tornado", **options)


class Sweeps(Case):
    def test_rows(self):
        rows = pktsync.sweep(["ring:4", "line:3"], ["all-to-all", "neighbor"], seed=range(1, 3),
                             packets=numpy.array([1, 10]), routing="lp,shortest")
        self.assertEqual(rows, command_rows(
            "sweep", "ring:4", "line:3", "all-to-all", "--traffic=neighbor", "--seed=1,2",
            "--packets=1,10", "--routing=lp,shortest"))
        self.assertEqual(pandas.DataFrame(rows).makespan.dtype, "int64")

    def test_graphs_and_tables(self):
        graphs = {"long": networkx.path_graph(3), "round": networkx.cycle_graph(3)}
        rows = pktsync.sweep(graphs, [{(0, 2): 4}, {(0, 1): 1}], svg=True)
        self.assertEqual([(row["topology"], row["traffic"], row["makespan"]) for row in rows],
                         [("long", "traffic 0", 5), ("long", "traffic 1", 1),
                          ("round", "traffic 0", 3), ("round", "traffic 1", 1)])
        self.assertIn("<svg", rows._repr_svg_())
        self.assertNotIn("pktsync-", rows.svg())

    def test_shops(self):
        expected = list(map(unnamed, command_rows("shop", "robots:3x3,2", "--copies=1,2")))
        for function in pktsync.sweep, pktsync.shop:
            self.assertEqual(list(map(unnamed, function("robots:3x3,2", copies=[1, 2]))), expected)

    def test_resume(self):
        for topology in networkx.path_graph(3), "line:3":
            output = self.folder / f"{type(topology).__name__}.csv"
            first, second = (pktsync.sweep(topology, {(0, 2): 1}, packets=[1, 2], output=output,
                                           resume=resume) for resume in (False, True))
            self.assertEqual([row["makespan"] for row in first + second], [2, 3, 2, 3])
            self.assertNotIn("pktsync-", output.read_text())


class Endings(Case):
    def test_each_status(self):
        with self.assertRaisesRegex(pktsync.InputError, "--packets: 0 is too small"):
            pktsync.run("ring:4", "tornado", packets=0)
        rows = pktsync.run("line:2", {(0, 1): 2}).schedule()
        with self.assertRaisesRegex(pktsync.ViolationError, "^schedule, row 1: "):
            pktsync.verify("line:2", {(0, 1): 2}, schedule=[{**row, "start": 0} for row in rows])
        if os.path.exists("/dev/full"):
            with self.assertRaises(pktsync.FailureError):
                pktsync.run("ring:4", "tornado", paths="/dev/full")

    def test_a_warning_comes_once_and_blames_the_caller(self):
        with self.assertWarnsRegex(pktsync.PktsyncWarning, "^the traffic") as caught:
            report = pktsync.run("ring:4", {(0, 0): 1, (0, 1): 1})
        self.assertEqual(caught.filename, __file__)
        report.schedule()

    def test_a_warning_does_not_wait_for_the_end(self):
        with self.assertRaisesRegex(pktsync.PktsyncWarning, "this may take"):
            pktsync.shop("robots:8x8,6", copies=1e12)

    def test_ctrl_c(self):
        self.addCleanup(signal.signal, signal.SIGINT,
                        signal.signal(signal.SIGINT, signal.default_int_handler))
        warnings.simplefilter("ignore")
        timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
        timer.start()
        self.addCleanup(timer.cancel)
        start = time.monotonic()
        with self.assertRaises(KeyboardInterrupt):  # the whole run takes about a minute
            pktsync.run("ring:8", "tornado", packets=2e8, algorithm="fifo")
        for thread in threading.enumerate():
            if thread.name == "pktsync":
                thread.join(5)
        self.assertLess(time.monotonic() - start, 5)
