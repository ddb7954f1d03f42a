"""A study's results, from the files that the program exported and listed."""

import functools
import os
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.fs

from ._errors import InputError

EXPORTED = ("summary", "series", "by_set", "warnings")


class Results:
    """What `run` and `open` return: a folder's results, as they were at that time.

    Attributes:
        dir: The folder.
        warnings: What limits the results, such as missing runs.
        cautions: Which figures noise or the horizon make unreliable.
        tables: The names that `dataset` takes.
    """

    __module__ = "hpvmicro"

    def __init__(
        self, dir: str, exported: Path, listing: dict[str, Any], warnings: list[str]
    ) -> None:
        # They stay compressed until they are used: by_set of many countries is large.
        self._files = {n: (exported / f"{n}.arrow").read_bytes() for n in EXPORTED}
        self._listing = listing
        self.dir: Path = Path(os.path.abspath(dir))
        self.tables: tuple[str, ...] = tuple(listing["stored"])
        self.warnings: tuple[str, ...] = tuple(warnings)
        notes, country = self._frame("warnings"), self._frame("summary")["country"][0]
        own = notes["warning"][notes["country"] == country]
        self.cautions: tuple[str, ...] = tuple(n for n in own if n not in warnings)

    @functools.cached_property
    def summary(self) -> pd.DataFrame:
        """Each scenario's measures over the whole study, for the real population.

        With several countries it also has their sum, whose `country` is "total".
        """
        return self._frame("summary")

    @functools.cached_property
    def series(self) -> pd.DataFrame:
        """The yearly figures behind the summary, with a "total" as that has."""
        return self._frame("series")

    @functools.cached_property
    def by_set(self) -> pd.DataFrame:
        """Each parameter set's yearly series, with no "total"."""
        return self._frame("by_set")

    def dataset(self, table: str) -> ds.Dataset:
        """A raw table of the complete runs, read from the folder when it is scanned.

        It counts simulated people, and not real ones. With several countries it has a
        last column, `country`.
        """
        if table not in self.tables:
            raise InputError(
                f"{self.dir} has no table {table!r} (it has: {', '.join(self.tables)})"
            )
        paths, countries, schemas = [], [], []
        for part in self._listing["stored"][table]:
            own = [
                Path(os.path.normpath(self.dir / f)).as_posix() for f in part["files"]
            ]
            paths += own
            countries += [ds.field("country") == part["country"]] * len(own)
            schemas.append(ds.dataset(own[:1], format="arrow").schema)
        if not self._listing["several_countries"]:
            return ds.dataset(paths, format="arrow")
        # A country in release 1's format has only the first of the others' columns.
        schema = min(schemas, key=len).remove_metadata()
        return ds.FileSystemDataset.from_paths(
            paths,
            schema=schema.append(pa.field("country", pa.string())),
            format=ds.IpcFileFormat(),
            filesystem=pyarrow.fs.LocalFileSystem(),
            partitions=countries,
        )

    def _frame(self, name: str) -> pd.DataFrame:
        frame: pd.DataFrame = pa.ipc.open_file(self._files[name]).read_pandas()
        return frame

    def __repr__(self) -> str:
        return (
            f"<hpvmicro.Results of {self.dir}: summary, series, by_set; "
            f"warnings: {len(self.warnings)}, cautions: {len(self.cautions)}>"
        )
