"""sql/schema.sql says what the migrations build."""

import pytest

from routing_core.store import ensure_database
from tests.store.helpers import sql
from tests.store.test_released import client
from tools.write_schema import FILE, schema_text


def test_the_file_is_up_to_date_and_builds_the_same_schema(db, database_url, postgres):
    [(version,)], written = sql(db, "SHOW server_version_num"), FILE.read_text("utf-8")
    if f"As worded by Postgres {version[:2]}." not in written:
        pytest.skip("the file is from another major version of Postgres, which words its views differently")
    assert schema_text(postgres.programs(), database_url) == written, "Run `make schema`."

    built = ensure_database(database_url, f"{db.url.database}_built")
    client("psql", built, "--set=ON_ERROR_STOP=1", "--file", FILE)
    assert schema_text(postgres.programs(), built) == written
