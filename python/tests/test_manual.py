"""The examples of the manual and of the package's help."""

import doctest
import unittest
from pathlib import Path

import pktsync


class Manual(unittest.TestCase):
    def test_readme(self):
        result = doctest.testfile(str(Path(__file__).parents[1] / "README.md"), False,
                                  verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE)
        self.assertEqual(result.failed, 0)
        self.assertGreater(result.attempted, 10)

    def test_help(self):
        self.assertEqual(tuple(doctest.testmod(pktsync, verbose=False)), (0, 2))
