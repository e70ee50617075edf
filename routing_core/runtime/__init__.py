"""Embedded Postgres and Airflow. Private: use the names in `routing_core`."""
