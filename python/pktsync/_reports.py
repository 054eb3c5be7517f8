"""What the commands return. A table or a picture that a run did not keep comes from a second run.
"""

from __future__ import annotations

import base64
from collections.abc import Iterator, Mapping
from html import escape
from typing import Any

from ._call import Call, Outcome
from ._errors import ArgumentError, Error, InputError
from ._options import keyword_of, options_of, outputs_of
from ._rows import read_rows
from ._task import Row

MOST_ROWS = 10 ** 7  # of a schedule in memory; each takes some 400 bytes
MOST_DRAWN_UNASKED = 10 ** 6  # a shop's operations, since its chart takes time for each

# A second run must agree on these. Its statistics may differ: they are exact if it lists each hop.
RESULTS = ("makespan", "lower_bound", "congestion", "dilation", "paths", "hops", "packets",
           "operations", "weighted_completion", "cost", "deadlock_tick")


class Report(Mapping[str, Any]):
    """The keys of the command's JSON, as attributes and as a mapping. It prints as the command's
    text. pktsync-formats(5) describes the keys, and the columns of the tables."""

    def __init__(self, call: Call, outcome: Outcome) -> None:
        self._call, self._values = call, outcome.reports[0]
        self._text, self._files = outcome.text, outcome.files

    def __getitem__(self, key: str) -> Any:
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __getattr__(self, key: str) -> Any:
        if key.startswith("_") or key not in self._values:
            raise AttributeError(f"the report has no key {key!r}")
        return self._values[key]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._values]

    def __repr__(self) -> str:
        return self._text.rstrip("\n")

    def routes(self) -> list[Row]:
        """A row for each path, with its nodes and its links as tuples. It can serve as traffic."""
        return self.table("paths")

    def link_stats(self) -> list[Row]:
        """Each link's load, longest queue and price."""
        return self.table("link_stats")

    def flow_stats(self) -> list[Row]:
        """Each pair's paths and arrival times."""
        return self.table("flow_stats")

    def machine_stats(self) -> list[Row]:
        """The name, the work and the longest queue of each machine of a shop."""
        return self.table("machine_stats")

    def schedule(self) -> list[Row]:
        """A row for each hop, step of a job, or placed job."""
        return self.table("schedule")

    def table(self, option: str) -> list[Row]:
        """The rows of the CSV file that this option writes, such as "certificate"."""
        name = option.replace("_", "-")
        if name in outputs_of(self._call.command) and (
                "CSV" not in options_of(self._call.command)[name].help):
            raise ArgumentError(f"{option} is not a table")
        size = self.get("hops") or self.get("operations") or 0
        if name == "schedule" and name not in self._files and size > MOST_ROWS:
            raise InputError(f"the schedule's {size} rows exceed the limit of {MOST_ROWS} in "
                             "memory; write it to a file with schedule=PATH")
        return read_rows(self._file(name), self._call.command, self._call.graph)

    def svg(self) -> str:
        """The map of a run, or the Gantt chart of a shop or a placement."""
        return self._file("svg").decode()

    def html(self) -> str:
        """A whole page, with pictures."""
        return self._file("html").decode()

    def _repr_svg_(self) -> str | None:
        """Without a picture, a notebook shows the text."""
        if "svg" not in self._files and (self.get("operations") or 0) > MOST_DRAWN_UNASKED:
            return None
        try:
            return self.svg()
        except Error:
            return None

    def _repr_html_(self) -> str:
        """The picture is an image, so that its styles and ids stay out of the notebook's page."""
        svg = self._repr_svg_()
        data = base64.b64encode((svg or "").encode()).decode()
        image = f'<img alt="A picture of the result" src="data:image/svg+xml;base64,{data}">'
        return f"<pre>{escape(str(self))}</pre>{image if svg else ''}"

    def _file(self, name: str) -> bytes:
        if name not in outputs_of(self._call.command):
            raise ArgumentError(f"{self._call.command}() makes no {keyword_of(name)}")
        if name not in self._files:
            self._files[name] = self._repeat(name)
        return self._files[name]

    def _repeat(self, name: str) -> bytes:
        advice = f"give {keyword_of(name)}=True to keep it from the first run"
        try:
            call = self._call.again()
        except Error as error:
            raise Error(f"{error}; {advice}") from None
        # Paths that were kept are compared too, since a time limit may change them alone.
        compared = {"paths"} & self._files.keys()
        outcome = call.solve({name} | compared, quiet=True)
        if (any(outcome.reports[0].get(key) != self.get(key) for key in RESULTS)
                or any(outcome.files[kept] != self._files[kept] for kept in compared)):
            cause = ", as it may under time_limit" if call.has("time-limit") else ""
            raise Error(f"a second run gave another result{cause}; {advice}")
        return outcome.files[name]


class Sweep(list[Row]):
    """A dict for each point, in order. pandas.DataFrame takes it as it is."""

    def __init__(self, outcome: Outcome) -> None:
        super().__init__(sorted(outcome.reports, key=lambda row: int(row["point"])))
        self._files = outcome.files

    def svg(self) -> str:
        """The chart. It needs svg=True."""
        return self._file("svg")

    def html(self) -> str:
        """A whole page, with the chart and the rows. It needs html=True."""
        return self._file("html")

    def _repr_svg_(self) -> str | None:
        return self.svg() if "svg" in self._files else None

    def _file(self, name: str) -> str:
        if name not in self._files:
            raise InputError(f"give the sweep {name}=True to keep its {name}")
        return self._files[name].decode()
