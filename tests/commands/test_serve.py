import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import CommandError

from blockbook.server import runner
from tests.api.calls import OFFER, request
from tests.railway import description

MANAGE = [sys.executable, Path(__file__).parents[2] / "manage.py"]


@pytest.mark.slow
def test_a_first_start_serves_and_what_it_accepted_outlives_a_kill(tmp_path):
    env = os.environ | {
        "BLOCKBOOK_DATA": str(tmp_path / "data"),
        "DATABASE_URL": "",
        "DJANGO_SETTINGS_MODULE": "blockbook.settings",
    }

    def manage(*words):
        return subprocess.check_output([*MANAGE, *words], env=env, text=True, timeout=60)

    command = [*MANAGE, "serve", "--port", "0"]
    with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as serving:
        try:
            link = next(text.strip() for text in serving.stdout if "?code=" in text)
            site = link.partition("/setup/")[0]
            assert site.startswith("http://127.0.0.1:")
            token = {"Authorization": f"Bearer {manage('token', 'test', '--admin').split()[-1]}"}
            line = description("coupled", id="line", kind="training")
            for path, body in (("/lines/", line), ("/lines/line/operations/", OFFER)):
                with request(site, path, token, json.dumps(body)) as response:
                    assert response.status == 201
                    made = json.load(response)
        finally:
            serving.kill()
    assert manage("verify").strip() == f"line: whole up to entry 1, {made['hash']}"


def test_a_port_in_use_is_said_plainly():
    with socket.create_server((runner.LOOPBACK, 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(CommandError, match=f"port {port}.*--port"):
            runner.listen(runner.LOOPBACK, port)
