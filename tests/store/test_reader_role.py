"""`fuelroute db reader`, for an owner who is no superuser."""

import pytest
from sqlalchemy import make_url

from routing_core.model import FuelrouteError
from routing_core.store import Database, renew_reader
from tests.store.helpers import sql


def test_an_owner_who_did_not_make_the_role_is_told_what_an_administrator_must_grant(db, database_url):
    sql(db, "CREATE ROLE reader_keeper LOGIN PASSWORD 'made-for-a-test'")
    url = make_url(database_url).set(username="reader_keeper", password="made-for-a-test")
    try:
        with Database(url.render_as_string(hide_password=False)) as owner:
            with pytest.raises(FuelrouteError, match="CREATEROLE") as raised:
                renew_reader(owner)
            grants = str(raised.value).partition("run: ")[2]
            version = int(sql(db, "SHOW server_version_num")[0][0])
            assert ("ADMIN OPTION" in grants) == (version >= 160000)
            sql(db, grants)
            with Database(renew_reader(owner)) as reader:
                assert sql(reader, "SELECT count(*) FROM fuelroute.current_stops") == [(0,)]
    finally:
        sql(db, "DROP ROLE reader_keeper")
