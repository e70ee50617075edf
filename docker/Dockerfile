# Airflow with fuelroute and its DAG. Build from the top of the repository:
#   docker build -f docker/Dockerfile -t fuelroute .
FROM apache/airflow:3.3.2-python3.11

COPY --chown=airflow:0 pyproject.toml README.md requirements.lock fuelroute_plugin.py /tmp/fuelroute/
COPY --chown=airflow:0 routing_core /tmp/fuelroute/routing_core
COPY --chown=airflow:0 sql /tmp/fuelroute/sql
COPY --chown=airflow:0 dags /tmp/fuelroute/dags
# The image keeps its own SQLAlchemy: a newer one can break the FAB login that it comes with.
RUN grep -v '^sqlalchemy==' /tmp/fuelroute/requirements.lock > /tmp/fuelroute/constraints.txt \
    && pip install --no-cache-dir --constraint /tmp/fuelroute/constraints.txt "/tmp/fuelroute[celery]"

# Otherwise every new worker would compile the solvers in its first task.
RUN python -c "import routing_core.search as m; m.compile_kernels()" \
    && python -c "import routing_core.refine as m; m.compile_kernels()"

COPY --chown=airflow:0 dags /opt/airflow/dags

# The build fails here if our versions have broken a package that came with the image.
RUN pip check
