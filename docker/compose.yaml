# Postgres, Redis, Airflow and any number of Celery workers. docs/deployment.md explains it.
#   python3 docker/make_env.py
#   docker compose -f docker/compose.yaml up --build --detach --scale worker=3

x-airflow: &airflow
  image: fuelroute
  restart: unless-stopped
  extra_hosts:
    - host.docker.internal:host-gateway # for a road engine on the host
  environment: &environment
    FUELROUTE_DATABASE_URL: postgresql://fuelroute:${FUELROUTE_PASSWORD:?run docker/make_env.py}@postgres/fuelroute
    FUELROUTE_TIMEZONE: ${FUELROUTE_TIMEZONE:-}
    FUELROUTE_CURRENCY: ${FUELROUTE_CURRENCY:-}
    FUELROUTE_DAYS: ${FUELROUTE_DAYS:-}
    # The only licence for Gurobi in the image is for evaluation.
    FUELROUTE_COUNTRY: ${FUELROUTE_COUNTRY:-}
    FUELROUTE_SERVICE_LEVEL: ${FUELROUTE_SERVICE_LEVEL:-}
    FUELROUTE_SOLVER: ${FUELROUTE_SOLVER:-highs}
    FUELROUTE_LATE_MINUTES: ${FUELROUTE_LATE_MINUTES:-}
    FUELROUTE_RELOAD_MINUTES: ${FUELROUTE_RELOAD_MINUTES:-}
    FUELROUTE_VALHALLA_URL: ${FUELROUTE_VALHALLA_URL:-}
    FUELROUTE_OSRM_URL: ${FUELROUTE_OSRM_URL:-}
    FUELROUTE_TRUCK_TONNES: ${FUELROUTE_TRUCK_TONNES:-}
    FUELROUTE_TRUCK_METRES: ${FUELROUTE_TRUCK_METRES:-}
    FUELROUTE_TRUCK_LENGTH_METRES: ${FUELROUTE_TRUCK_LENGTH_METRES:-}
    FUELROUTE_TRUCK_WIDTH_METRES: ${FUELROUTE_TRUCK_WIDTH_METRES:-}
    FUELROUTE_TRUCK_AXLE_TONNES: ${FUELROUTE_TRUCK_AXLE_TONNES:-}
    FUELROUTE_TRUCK_KMH: ${FUELROUTE_TRUCK_KMH:-}
    FUELROUTE_OSRM_SLOWDOWN: ${FUELROUTE_OSRM_SLOWDOWN:-}
    FUELROUTE_NOTIFIER: ${FUELROUTE_NOTIFIER:-}
    AIRFLOW__CORE__EXECUTOR: CeleryExecutor
    AIRFLOW__CORE__LOAD_EXAMPLES: "false"
    AIRFLOW__CORE__DAGS_ARE_PAUSED_AT_CREATION: "false"
    AIRFLOW__CORE__EXECUTION_API_SERVER_URL: http://api-server:8080/execution/
    # The API server fetches each task's log from its worker, and scaled workers have no name of their own.
    AIRFLOW__CORE__HOSTNAME_CALLABLE: airflow.utils.net.get_host_ip_address
    AIRFLOW__CORE__FERNET_KEY: ${FERNET_KEY:?run docker/make_env.py}
    AIRFLOW__API__SECRET_KEY: ${SECRET_KEY:?run docker/make_env.py}
    AIRFLOW__API_AUTH__JWT_SECRET: ${JWT_SECRET:?run docker/make_env.py}
    AIRFLOW__DATABASE__SQL_ALCHEMY_CONN: postgresql+psycopg2://airflow:${AIRFLOW_PASSWORD:?run docker/make_env.py}@postgres/airflow
    AIRFLOW__CELERY__RESULT_BACKEND: db+postgresql+psycopg2://airflow:${AIRFLOW_PASSWORD:?run docker/make_env.py}@postgres/airflow
    AIRFLOW__CELERY__BROKER_URL: redis://:${REDIS_PASSWORD:?run docker/make_env.py}@redis:6379/0
    AIRFLOW__CELERY__WORKER_CONCURRENCY: ${WORKER_CONCURRENCY:-2}
  depends_on:
    migrate:
      condition: service_completed_successfully

services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run docker/make_env.py}
      FUELROUTE_PASSWORD: ${FUELROUTE_PASSWORD:?run docker/make_env.py}
      AIRFLOW_PASSWORD: ${AIRFLOW_PASSWORD:?run docker/make_env.py}
      FUELROUTE_TIMEZONE: ${FUELROUTE_TIMEZONE:-Europe/Warsaw}
    ports:
      - 127.0.0.1:${POSTGRES_PORT:-5432}:5432
    volumes:
      - postgres:/var/lib/postgresql/data
      - ./databases.sql:/docker-entrypoint-initdb.d/databases.sql:ro
    healthcheck:
      # Over TCP, which opens only once databases.sql has run.
      test: ["CMD", "pg_isready", "--host=127.0.0.1"]
      interval: 5s
      retries: 30

  redis:
    image: redis:7.2
    restart: unless-stopped
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?run docker/make_env.py}
    # Through standard input, so that the password shows in no list of processes.
    command: ["sh", "-c", "echo requirepass $$REDISCLI_AUTH | redis-server -"]
    user: redis
    init: true
    healthcheck:
      test: ["CMD-SHELL", "redis-cli ping | grep -q PONG"]
      interval: 5s
      retries: 30

  migrate:
    <<: *airflow
    build:
      context: ..
      dockerfile: docker/Dockerfile
    restart: "no"
    command: ["bash", "-c", "airflow db migrate && fuelroute db upgrade"]
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy

  api-server:
    <<: *airflow
    environment:
      <<: *environment
      AIRFLOW__CORE__SIMPLE_AUTH_MANAGER_PASSWORDS_FILE: /opt/airflow/passwords.json
      PASSWORDS: '{"admin": "${ADMIN_PASSWORD:?run docker/make_env.py}"}'
    command: ["bash", "-c", "(umask 077 && printenv PASSWORDS > /opt/airflow/passwords.json) && exec airflow api-server"]
    ports:
      - 127.0.0.1:${AIRFLOW_PORT:-8080}:8080
    healthcheck:
      test: ["CMD", "curl", "--fail", "--silent", "http://127.0.0.1:8080/api/v2/monitor/health"]
      interval: 10s
      timeout: 10s
      retries: 30

  scheduler:
    <<: *airflow
    command: ["scheduler"]

  dag-processor:
    <<: *airflow
    command: ["dag-processor"]

  triggerer:
    <<: *airflow
    command: ["triggerer"]

  worker:
    <<: *airflow
    environment:
      <<: *environment
      DUMB_INIT_SETSID: "0" # signals go to the worker alone, which lets its tasks finish
    command: ["celery", "worker"]
    stop_grace_period: 5m
    depends_on:
      api-server: # every task reports to it
        condition: service_healthy

volumes:
  postgres:
