"""A report's tables and pictures."""

import pickle
import sys
from unittest import mock

import networkx
import pandas
from support import ABILENE, TRAFFIC, Case, command, command_csv

import pktsync


def cell(value):
    return ">".join(map(str, value)) if isinstance(value, tuple) else value


class Reports(Case):
    def test_tables_are_the_commands(self):
        inputs = ABILENE, "all-to-all"
        report = pktsync.run(*inputs)
        for option, rows in [("paths", report.routes()), ("link-stats", report.link_stats()),
                             ("flow-stats", report.flow_stats()), ("schedule", report.schedule()),
                             ("certificate", report.table("certificate"))]:
            expected = command_csv("run", *inputs, "--" + option)
            rows = [{key: cell(value) for key, value in row.items()} for row in rows]
            self.assertEqual(rows, [{key: type(rows[0][key])(text) for key, text in row.items()}
                                    for row in expected])
        self.assertEqual(pandas.DataFrame(report.link_stats()).packets.sum(), report.hops)
        self.assertEqual(report._repr_svg_(), command("run", *inputs, "--svg", "-"))

    def test_a_shop(self):
        report = pktsync.shop(TRAFFIC / "shop-two-machines.csv")
        self.assertEqual([row["name"] for row in report.machine_stats()], ["first", "second"])
        self.assertEqual(max(row["end"] for row in report.schedule()), 30)
        self.assertIn("<img", report._repr_html_())
        with self.assertRaisesRegex(pktsync.InputError, "makes no link_stats"):
            report.link_stats()

    def test_a_huge_batch(self):
        report = pktsync.run("torus:4x4", "transpose", packets=1e12)
        self.assertEqual(sum(row["packets"] for row in report.link_stats()), report.hops)
        self.assertIn("<svg", report._repr_svg_())
        with self.assertRaisesRegex(pktsync.InputError, "schedule=PATH"):
            report.schedule()

    def test_a_notebook_needs_no_second_run(self):
        with mock.patch.dict(sys.modules, ipykernel=mock.Mock()):
            report = pktsync.run("ring:5", "tornado", packets=1e9)
        self.assertEqual(report, pktsync.run("ring:5", "tornado", packets=1e9))
        with mock.patch("pktsync._task.Task.solve", side_effect=AssertionError):
            self.assertIn("<img", report._repr_html_())

    def test_a_network_too_large_to_draw(self):
        with mock.patch.dict(sys.modules, ipykernel=mock.Mock()):
            report = pktsync.run("star:25002", {(1, 2): 1}, routing="shortest", no_bound=True)
        self.assertIsNone(report._repr_svg_())
        self.assertRegex(report._repr_html_(), "(?s)makespan +2.*</pre>$")

    def test_inputs_may_change_afterwards(self):
        graph, traffic = networkx.path_graph(3), self.write("t", "0,2,1\n")
        report = pktsync.run(graph, traffic, paths=self.folder / "p", pcap=self.folder / "c",
                             pcap_node=1)
        graph.add_edge(0, 2)
        for file in list(self.folder.iterdir()):
            file.unlink()
        self.assertEqual([row["to"] for row in report.schedule()], [1, 2])
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_a_large_file_may_not(self):
        traffic = self.write("t", "0,2,1\n")
        with mock.patch("pktsync._sources.LARGEST_COPY", 1):
            report = pktsync.run("line:3", traffic, paths=True)
        traffic.write_text("0,1,10\n")
        self.assertEqual(report.routes()[0]["path"], (0, 1, 2))
        with self.assertRaisesRegex(pktsync.Error, "has changed.*schedule=True"):
            report.schedule()

    def test_a_second_run_that_differs(self):
        report = pktsync.run("ring:4", "tornado", time_limit=9)
        report._values["makespan"] += 1  # as if the limit had stopped the first run
        self.assertEqual(len(report.link_stats()), 8)
        self.assertIn("<svg", report.svg())
        with self.assertRaisesRegex(pktsync.Error, "time_limit; give schedule=True"):
            report.schedule()

    def test_pickle(self):
        report = pktsync.run(networkx.path_graph(3), "all-to-all")
        self.assertEqual(pickle.loads(pickle.dumps(report)).routes(), report.routes())
        rows = pktsync.sweep("ring:4", "tornado")
        self.assertEqual(pickle.loads(pickle.dumps(rows)), rows)
