"""`python -m tests.released.make` stores this release's sample: see docs/contributing.md."""

import lzma
import os
import shutil
import sys
import tomllib
from pathlib import Path

import django

HERE = Path(__file__).parent


def main():
    project = tomllib.loads((HERE.parent.parent / "pyproject.toml").read_text(encoding="utf-8"))
    target = HERE / project["project"]["version"]
    if target.exists() and sys.argv[1:] != ["--replace"]:
        sys.exit(f"{target} exists. Raise the version or, if it is not released, give --replace.")
    # The tests' settings make a data folder of their own, and so keys that are thrown away.
    for name in ("TEST_DATABASE_URL", "BLOCKBOOK_SECRET_KEY", "BLOCKBOOK_SIGNING_KEY"):
        os.environ.pop(name, None)
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.conf import global_settings, settings
    from django.core.management import call_command
    from django.db import connection

    from blockbook.evidence import checkpoint_store, keys
    from tests.released import reading, traffic

    settings.PASSWORD_HASHERS = global_settings.PASSWORD_HASHERS  # as in service
    settings.ALLOWED_HOSTS = ["testserver"]
    call_command("migrate", verbosity=0)
    token = traffic.run()

    sample = settings.DATA / "sample"
    sample.mkdir()
    (sample / "answers.json.xz").write_bytes(lzma.compress(reading.answers(token).encode()))
    (sample / "public-key.txt").write_text(keys.own_public_key())
    # The database alone does not open a webhook's secret.
    (sample / "secret-key.xz").write_bytes(lzma.compress(settings.SECRET_KEY.encode()))
    shutil.copy(traffic.DESCRIPTION, sample / "line.toml")
    shutil.copy(
        max((checkpoint_store.folder() / "works").glob("*.json")), sample / "checkpoint.json"
    )
    call_command("export", "works", sample / "export.jsonl")
    call_command("backup", sample / "backup.gz")
    connection.close()
    database = Path(connection.settings_dict["NAME"]).read_bytes()
    (sample / "blockbook.sqlite3.xz").write_bytes(lzma.compress(database))
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(sample, target)


if __name__ == "__main__":
    main()
