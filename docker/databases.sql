-- Run once by the Postgres image, on an empty volume. Neither owner is a superuser.

\getenv fuelroute_password FUELROUTE_PASSWORD
\getenv airflow_password AIRFLOW_PASSWORD
\set zone Europe/Warsaw
\getenv zone FUELROUTE_TIMEZONE

CREATE ROLE fuelroute LOGIN CREATEROLE PASSWORD :'fuelroute_password';  -- it creates the read-only role
CREATE DATABASE fuelroute OWNER fuelroute;
ALTER DATABASE fuelroute SET timezone = :'zone';  -- so that SQL reads a time with no offset as a file does

CREATE ROLE airflow LOGIN PASSWORD :'airflow_password';
CREATE DATABASE airflow OWNER airflow;
REVOKE ALL ON DATABASE airflow FROM PUBLIC;
