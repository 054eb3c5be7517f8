"""What the tests share. The command, which PKTSYNC names, gives the expected results."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
import warnings
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
ABILENE = ROOT / "topologies/abilene.gml"
TRAFFIC = ROOT / "traffic"


def command(*arguments):
    program = os.environ.get("PKTSYNC", ROOT / "build/pktsync")
    return subprocess.run([program, *map(str, arguments)], check=True, capture_output=True,
                          text=True).stdout


def command_json(*arguments):
    return json.loads(command(*arguments, "--json"))


def command_rows(*arguments):
    return [json.loads(line) for line in command(*arguments, "--json").splitlines()]


def command_csv(*arguments):
    """The last argument is the option that writes the file."""
    return list(csv.DictReader(command(*arguments, "-").splitlines()))


def unnamed(report):
    return {key: value for key, value in report.items()
            if key not in ("topology", "traffic", "sweep")}


class Case(unittest.TestCase):
    """Each test has a folder of its own, and fails on a warning that it does not expect."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        filters = warnings.catch_warnings()
        filters.__enter__()
        self.addCleanup(filters.__exit__)
        warnings.simplefilter("error", UserWarning)
        warnings.filterwarnings("ignore", ".*abilene.gml: the links' ")  # it is often run without

    def write(self, name, text):
        (self.folder / name).write_text(text, "utf-8")
        return self.folder / name

    def assert_same(self, report, expected):
        self.assertEqual(unnamed(report), unnamed(expected))
