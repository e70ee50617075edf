"""Write new secrets for compose.yaml into `.env` beside it, for its owner's eyes only."""

import base64
import os
import secrets
import sys
from pathlib import Path

PASSWORDS = ("POSTGRES", "FUELROUTE", "AIRFLOW", "REDIS", "ADMIN")


def main() -> None:
    values = {f"{name}_PASSWORD": secrets.token_hex(24) for name in PASSWORDS}
    values["FERNET_KEY"] = base64.urlsafe_b64encode(secrets.token_bytes(32)).decode()
    values["SECRET_KEY"] = secrets.token_hex(32)
    values["JWT_SECRET"] = secrets.token_hex(64)
    values["COMPOSE_PROJECT_NAME"] = "fuelroute"
    path = Path(__file__).with_name(".env")
    os.umask(0o077)
    try:
        with path.open("x") as file:
            file.writelines(f"{name}={value}\n" for name, value in values.items())
    except FileExistsError:
        sys.exit(f"{path} is there already, and the database may depend on its passwords.")
    print(f"Wrote {path}. Log in to Airflow as admin, with its ADMIN_PASSWORD.")


if __name__ == "__main__":
    main()
