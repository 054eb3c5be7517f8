"""Each form of an input gives what the command gives for the same file."""

import multiprocessing

import igraph
import networkx
import numpy
import pandas
from support import ABILENE, TRAFFIC, Case, command_json

import pktsync


class Graphs(Case):
    def test_each_kind_of_graph(self):
        edges = [("a", "s", 2), ("a", "s", 1), ("s", "b", 4), ("b", "c", 1), ("c", "a", 1)]
        for kind in networkx.Graph, networkx.DiGraph, networkx.MultiGraph, networkx.MultiDiGraph:
            graph = kind()
            for start, end, rate in edges:
                graph.add_edge(start, end, capacity=f"{rate}Gbps")
            graph.nodes["s"]["type"] = "switch"
            networkx.write_gml(graph, self.folder / "net.gml")
            expected = command_json("run", self.folder / "net.gml", "all-to-all",
                                    "--capacity", "capacity")
            graph.nodes["a"].update(colour="red", switch="s", pos=numpy.array([0.5, 1]))
            graph.add_edges_from([] if graph.is_multigraph() else [("b", "c", {"line": [1, 2]})])
            self.assertEqual(expected["pairs"], 6)
            for form in graph, igraph.Graph.from_networkx(graph):
                self.assert_same(pktsync.run(form, "all-to-all", capacity="capacity"), expected)

    def test_any_node_comes_back_as_it_was(self):
        nodes = [1, "1", (0, "a"), 'say "x"', "a,b", "p>q", "-2", -3, "=x", "'=y", "#z", " pad ",
                 "", frozenset([4]), 2.5, "Zürich", "x;y|z", "NA", "two\nlines"]
        graph = networkx.path_graph(nodes)
        pairs = [(node, nodes[-1]) for node in nodes[:-1]]
        for amount in 1, "1500B":  # as arrays, and as a table
            report = pktsync.route(graph, dict.fromkeys(pairs, amount))
            ends = [(row["source"], row["destination"]) for row in report.routes()]
            self.assertEqual(ends, pairs)
            self.assertEqual(report.routes()[0]["path"], tuple(nodes))
        self.assertEqual(pktsync.route(graph, report.routes()).routes(), report.routes())

    def test_a_position_is_not_a_node(self):
        for amount in 1, "1500B":
            with self.assertRaisesRegex(pktsync.InputError, "no node 0"):
                pktsync.run(networkx.path_graph([1, 2, 3]), {(0, 3): amount})

    def test_igraph_by_name_or_index(self):
        graph = igraph.Graph.TupleList([("a", "b"), ("b", "c")])
        self.assertEqual(pktsync.run(graph, {("a", 2): 5}).makespan, 6)

    def test_the_library_uses_igraph_beside_python(self):
        self.assertEqual(dict(pktsync.route("regular:12,3", "all-to-all")),
                         command_json("route", "regular:12,3", "all-to-all"))
        self.assertEqual(igraph.Graph.K_Regular(12, 3).ecount(), 18)


class Workers(Case):
    def test_forked_workers_get_their_own_dot_errors(self):
        """The workers are forked together, and then take turns."""
        fork = multiprocessing.get_context("fork")
        good = self.write("good.dot", "graph { a -- b }")
        self.assertEqual(pktsync.route(good, "all-to-all").links, 2)
        with fork.Pool(1) as first, fork.Pool(1) as second:
            for line, worker in enumerate([first, second] * 3, 1):
                broken = self.write("broken.dot", "\n" * (line - 1) + "graph { a -- }")
                with self.assertRaisesRegex(pktsync.InputError, f"error in line {line} near '}}'$"):
                    worker.apply_async(pktsync.route, (broken, "all-to-all")).get(60)
                report = worker.apply_async(pktsync.route, (good, "all-to-all"))
                self.assertEqual(report.get(60).links, 2)


class Traffic(Case):
    def test_each_form(self):
        expected = command_json("run", "ring:4", self.write("t", "0,2,5\n1,0,3\n3,1,2\n"))
        pairs = {(0, 2): 5, (1, 0): 3.0, (numpy.int64(3), 1): numpy.int32(2)}
        rows = [(*pair, count) for pair, count in pairs.items()]
        matrix = [[0, 0, 5, 0], [3, 0, 0, 0], [0, 0, 0, 0], [0, 2, 0, 0]]
        frame = pandas.DataFrame(rows, columns=["src", "dst", "packets"])
        forms = [pairs, {0: {2: 5}, 1: {0: 3}, 3: {1: 2}}, matrix, numpy.array(matrix, float),
                 pandas.DataFrame(matrix), frame, frame.to_dict("records"), frame.to_dict("list"),
                 frame.groupby(["src", "dst"]).sum(), frame.groupby(["src", "dst"]).packets.sum(),
                 frame.pivot(index="src", columns="dst", values="packets"), rows + [(2, 3, 0)]]
        ring = networkx.from_edgelist([(0, 1), (1, 2), (2, 3), (3, 0)])
        for index, form in enumerate(forms):
            with self.subTest(index):
                self.assert_same(pktsync.run("ring:4", form), expected)
                self.assertEqual(pktsync.run(ring, form).makespan, expected["makespan"])

    def test_paths_and_releases(self):
        releases = self.write("t", "source,destination,packets,release\n0,1,4,\n0,2,1,90\n")
        for topology, file in (ABILENE, TRAFFIC / "abilene-fixed.csv"), ("line:3", releases):
            frame = pandas.read_csv(file, comment="#")
            self.assert_same(pktsync.run(topology, frame, no_improve=True),
                             command_json("run", topology, file, "--no-improve"))

    def test_counts_beyond_a_double(self):
        count = 2 ** 55 + 1
        self.assertEqual(pktsync.route(networkx.path_graph(2), {(0, 1): count}).packets, count)

    def test_messages_name_no_temporary_file(self):
        with self.assertRaisesRegex(pktsync.InputError, '^the traffic, row 1: no node named "9"'):
            pktsync.run("ring:4", {(0, 1): 1, (0, 9): 1})
        self.assertEqual(pktsync.run("ring:4", {(0, 1): 1}).traffic, "the traffic")

    def test_bad_shapes(self):
        for traffic, message in [([[0, 1, 2], [1, 0, 2]], "square"), ({3: 1}, "not a pair"),
                                 ([(0, 1), (1, 2)], "demands or a matrix"), (7, "not int"),
                                 ([[0, 1, 2], [1, 0, 5], [2, 3, 0]], "^the traffic: .* 9 "),
                                 (pandas.DataFrame({"u": [0], "v": [1]}), "the columns source")]:
            with self.assertRaisesRegex(pktsync.InputError, message):
                pktsync.run("ring:4", traffic)


class Jobs(Case):
    def test_shops(self):
        file = TRAFFIC / "shop-arrivals.csv"
        self.assert_same(pktsync.shop(pandas.read_csv(file, comment="#")),
                         command_json("shop", file))
        expected = command_json("shop", self.write("s", "2 2\n0 3 1 2\n1 4 0 1\n"))
        jobs = [[(0, 3), (1, 2)], [(1, 4), (0, 1)]]
        for form in jobs, dict(zip("ab", jobs)), [(0, 0, 3), (0, 1, 2), (1, 1, 4), (1, 0, 1)]:
            report = pktsync.shop(form)
            self.assert_same(report, expected)
            self.assertTrue(pktsync.verify(form, schedule=report.schedule()).valid)

    def test_placement(self):
        jobs = pandas.read_csv(TRAFFIC / "jobs.csv", comment="#")
        self.assert_same(pktsync.place(ABILENE, jobs),
                         command_json("place", ABILENE, TRAFFIC / "jobs.csv"))

    def test_placement_on_a_graph(self):
        grid, jobs = networkx.grid_2d_graph(2, 2), [("j", (0, 0), 1)]
        times = [("j", (1, 1), 3)]
        rows = pktsync.place(grid, jobs, machine_times=times).schedule()
        self.assertEqual(rows, [{"job": "j", "machine": (1, 1), "start": 2, "end": 5}])
        self.assertTrue(pktsync.verify(grid, jobs, machine_times=times, schedule=rows).valid)
