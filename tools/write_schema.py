"""Write sql/schema.sql: the schema that the migrations build, with each table's parts kept together."""

import re
import subprocess
import tempfile
from collections import defaultdict
from pathlib import Path

from routing_core.runtime import EmbeddedPostgres
from routing_core.store import Database

FILE = Path(__file__).resolve().parents[1] / "sql" / "schema.sql"

_HEADING = """\
-- The whole schema, without its grants. `make schema` writes this file from the numbered folders beside it,
-- so do not edit it. To create or upgrade a database, run `fuelroute db upgrade`.
-- As worded by Postgres {major}.

SET check_function_bodies = false;
"""
_ENTRY = re.compile(r"^--\n-- Name: (.*); Type: ([A-Z ]+); Schema: .*\n--\n", re.MULTILINE)
_SECTIONS = {
    "SCHEMA": "The schema",
    "DOMAIN": "Types",
    "FUNCTION": "Functions",
    "TABLE": "Tables",
    "FK CONSTRAINT": "Foreign keys",
    "VIEW": "Views",
}


def schema_text(programs: Path, url: str) -> str:
    """Return the text of the file for an upgraded database."""
    options = "--schema=fuelroute", "--schema-only", "--no-owner", "--no-privileges"
    dump = subprocess.check_output([programs / "pg_dump", f"--dbname={url}", *options], encoding="utf-8")
    sections: dict[str, dict[str, list[str]]] = {kind: defaultdict(list) for kind in _SECTIONS}
    _, *entries = _ENTRY.split(dump.partition("--\n-- PostgreSQL database dump complete")[0])
    statements: list[str] = []
    for name, kind, body in zip(entries[::3], entries[1::3], entries[2::3], strict=True):
        if kind in sections:
            statements = sections[kind][name]
        elif kind == "RULE":  # pg_dump first writes a stand-in for a view that leans on a primary key
            sections["VIEW"][name.split()[0]][0] = _tidied(body).replace("CREATE OR REPLACE", "CREATE", 1)
            continue
        elif kind != "COMMENT":  # a comment follows what it is about, and all else names its table
            statements = sections["TABLE"][re.findall(r"(?:TABLE|ON)(?: ONLY)? fuelroute\.(\w+)", body)[0]]
        statements.append(_tidied(body))
    parts = [_HEADING.format(major=re.findall(r"from database version (\d+)", dump)[0])]
    for kind, title in _SECTIONS.items():
        parts.append(f"\n-- {title} {'-' * (100 - len(title))}\n")
        parts += ("\n".join(statements) + "\n" for statements in sections[kind].values())
    return "\n".join(parts)


def _tidied(statement: str) -> str:
    """Return a statement without the settings, casts and defaults that pg_dump spells out."""
    statement = re.sub(r"^SET default_.*\n", "", statement, flags=re.MULTILINE)
    statement = re.sub(r"\((\d+)\)::double precision", r"\1", statement)
    statement = re.sub(r"AS IDENTITY \(\n.*?\n\);", "AS IDENTITY;", statement, flags=re.DOTALL)
    statement = re.sub(r"(ALTER TABLE) ONLY (\S+)\n +", r"\1 \2 ", statement)
    return re.sub(r"\n\n+", "\n", statement.replace(" USING btree", "")).strip()


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        server = EmbeddedPostgres(Path(home))
        with server.running(), Database(server.url()) as db:
            db.upgrade()
            FILE.write_text(schema_text(server.programs(), server.url()), "utf-8")


if __name__ == "__main__":
    main()
