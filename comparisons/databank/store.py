"""The databank as a running campaign uses it. Only the client process ever opens it."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from typing import Any, Literal, NamedTuple

from analyses.outside import Building
from comparisons.databank import format
from comparisons.databank.connections import shut_out_earlier_run
from comparisons.databank.folder_lock import Lease, locked
from comparisons.databank.format import FILE_NAME, damaged, pack, plain_errors, transaction
from comparisons.databank.frame_data import frame_to_data
from comparisons.databank.keys import measures_key, methods_version, text_digest
from comparisons.databank.output_files import remove_drafts
from comparisons.databank.rows import Case, EstimatesRow, ResponseRow
from records import Record

Documents = Literal["measures", "properties"]


class Outcome(NamedTuple):
    """What the next step of a campaign needs to know of a stored response."""

    status: str
    roof: float | None
    max_drift: float | None


class Document(NamedTuple):
    data: dict[str, Any]
    digest: str


class Databank:
    def __init__(
        self, connection: sqlite3.Connection, path: Path, lease: Lease | None = None
    ) -> None:
        self._open = connection
        self._path = path
        self._lease = lease

    @property
    def _connection(self) -> sqlite3.Connection:
        # Without locks even a read can write: it would roll back the journal of the next run.
        if self._lease:
            self._lease.confirm(lately=True)
        return self._open

    @contextmanager
    def _change(self) -> Iterator[None]:
        with transaction(self._connection):
            yield
            if self._lease:
                self._lease.confirm()

    def many_lookups(self) -> AbstractContextManager[None]:
        """Lock the file once for them all, not once for each."""
        return transaction(self._connection)

    def document(self, table: Documents, key: str) -> Document | None:
        row = self._one(f"SELECT data FROM {table} WHERE key = ?", key)
        try:
            return row and Document(json.loads(row[0]), text_digest(row[0]))
        except (ValueError, AttributeError) as error:
            raise damaged(self._path, error) from None

    def frame_descriptions(self) -> list[dict[str, Any]]:
        """Of the campaign that was run last."""
        rows = self._connection.execute("SELECT description FROM frames").fetchall()
        try:
            return [json.loads(description) for (description,) in rows]
        except (ValueError, TypeError) as error:
            raise damaged(self._path, error) from None

    def outcome(self, case: Case) -> Outcome | None:
        row = self._one(
            "SELECT status, roof, max_drift FROM responses WHERE key = ?", case.response
        )
        return row and Outcome(*row)

    def lacks_estimates(self, case: Case) -> bool:
        row = self._one("SELECT methods_version FROM estimates WHERE key = ?", case.estimates)
        return case.estimates is not None and row != (methods_version(),)

    def add_documents(self, table: Documents, documents: dict[str, str]) -> None:
        """Each is JSON."""
        with self._change():
            self._insert(table, documents.items())

    def add_results(
        self, results: Sequence[tuple[Case, ResponseRow | None, EstimatesRow | None]]
    ) -> None:
        with self._change():
            self._insert("responses", ((c.response, *row) for c, row, _ in results if row))
            self._insert("estimates", ((c.estimates, *row) for c, _, row in results if row))

    def begin_campaign(
        self,
        frames: Iterable[tuple[Building, str]],
        records: Sequence[Record],
        cases: Iterable[Case],
        provenance: dict[str, Any],
    ) -> None:
        """Put this campaign in the last one's place. Each frame comes with its properties' key."""
        with self._change():
            for table in ("campaign", "frames", "records", "cases"):
                self._connection.execute(f"DELETE FROM {table}")
            self._insert("campaign", [(json.dumps(provenance),)])
            for number, (frame, key) in enumerate(frames):
                self._insert("frames", [(number, json.dumps(frame_to_data(frame)), key)])
            for number, record in enumerate(records):
                metadata = json.dumps(record.metadata())
                self._insert("records", [(number, metadata, record.digest, measures_key(record))])
                self._insert("samples", [(record.digest, pack(record.acceleration))])
            self._insert("cases", ((None, *case) for case in cases))

    def add_cases(self, cases: Iterable[Case]) -> None:
        with self._change():
            self._insert("cases", ((None, *case) for case in cases))

    def mark_as_ida(self, cases: Sequence[Case]) -> None:
        """Count these cases of the grid as IDA steps too."""
        if not cases:
            return
        with self._change():
            self._connection.execute(
                "UPDATE cases SET role = 'ida' WHERE analysis = 'nonlinear' "
                "AND hex(estimates) IN (SELECT value FROM json_each(?))",
                [json.dumps([case.estimates.hex().upper() for case in cases if case.estimates])],
            )

    def set_provenance(self, provenance: dict[str, Any]) -> None:
        with self._change():
            self._connection.execute("UPDATE campaign SET provenance = ?", [json.dumps(provenance)])

    def _one(self, query: str, key: object) -> Any:
        rows = self._connection.execute(query, [key]).fetchall()
        return rows[0] if rows else None

    def _insert(self, table: str, rows: Iterable[tuple[Any, ...]]) -> None:
        for row in rows:
            marks = ",".join("?" * len(row))
            self._connection.execute(f"INSERT OR REPLACE INTO {table} VALUES ({marks})", row)


@contextmanager
def writing(folder: Path) -> Iterator[Databank]:
    """The folder's databank, which no other run may use meanwhile."""
    path = folder / FILE_NAME
    with locked(folder) as lease, plain_errors(path):
        if lease and lease.taken_over:
            shut_out_earlier_run(path)
        with closing(format.open_to_write(path, leased=bool(lease))) as connection:
            remove_drafts(folder)
            yield Databank(connection, path, lease)


@contextmanager
def peeking(folder: Path | None) -> Iterator[Databank]:
    """The folder's databank to read, or an empty one if it has none."""
    path = (folder or Path()) / FILE_NAME
    with plain_errors(path):
        if folder and path.is_file():
            connection = format.open_to_read(path)
        else:
            connection = sqlite3.connect(":memory:", isolation_level=None)
            format.upgrade(connection, 0)
        with closing(connection):
            yield Databank(connection, path)
