"""pip installs the package in a new environment without a network, and it finds the library."""

import os
import subprocess
import sys
import venv

from support import ROOT, Case

import pktsync

SCRIPT = "import pktsync; print(pktsync.run('line:3', {(0, 2): 4}).makespan)"


class Install(Case):
    def test_pip(self):
        bare = {"PATH": os.environ["PATH"], "PYTHONDONTWRITEBYTECODE": "1"}
        venv.create(self.folder)
        python = self.folder / "bin/python"

        def call(*arguments, **environment):
            return subprocess.run(arguments, env={**bare, **environment}, cwd=self.folder,
                                  text=True, stdout=subprocess.PIPE,
                                  stderr=subprocess.STDOUT).stdout

        self.assertIn(f"Successfully installed pktsync-{pktsync.__version__}",
                      call(sys.executable, "-m", "pip", "--python", python, "install", "--no-index",
                           "--no-cache-dir", ROOT / "python"))
        self.assertTrue(list(self.folder.glob("lib/*/site-packages/pktsync/py.typed")))
        libraries = os.path.dirname(os.environ["PKTSYNC_LIBRARY"])
        self.assertEqual(call(python, "-c", SCRIPT, LD_LIBRARY_PATH=libraries), "5\n")
        self.assertRegex(call(python, "-c", SCRIPT, PKTSYNC_LIBRARY="absent.so"),
                         "LibraryError: .*absent.so.*make install")
