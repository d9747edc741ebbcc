"""Check that requirements.txt resolves to wheels alone on each platform that the manual names.

It uses uv, because pip reads markers for the machine that it runs on, whatever `--platform` says.
uv does not read pip's configuration, so it is handed pip's index and certificates.
"""

import ast
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
NEWEST = "3.14"
# Each row of the table in docs/running.md, with uv's name for it and its oldest Python.
PLATFORMS = {
    "Linux on x86-64": ("x86_64-manylinux_2_28", "3.11"),
    "Linux on 64-bit ARM": ("aarch64-manylinux_2_28", "3.11"),
    "macOS on Apple silicon": ("aarch64-apple-darwin", "3.11"),
    "macOS on Intel": ("x86_64-apple-darwin", "3.11"),
    "Windows on x86-64": ("x86_64-pc-windows-msvc", "3.11"),
    "Windows on ARM": ("aarch64-pc-windows-msvc", "3.12"),
}


def pips_index() -> dict[str, str]:
    listed = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], text=True)
    config = dict(line.split("=", 1) for line in listed.splitlines())
    return {
        variable: ast.literal_eval(config[key])
        for section in ("global", "install", ":env:")  # The last of these wins, as in pip.
        for option, variable in (("index-url", "UV_DEFAULT_INDEX"), ("cert", "SSL_CERT_FILE"))
        if (key := f"{section}.{option}") in config
    }


def problem(name: str, python: str, env: dict[str, str]) -> str:
    command = [sys.executable, "-m", "uv", "pip", "compile", "--quiet", "--only-binary", ":all:"]
    target = ["--python-platform", PLATFORMS[name][0], "--python-version", python]
    done = subprocess.run(
        [*command, "--python", sys.executable, *target, ROOT / "requirements.txt"],
        env=env,
        capture_output=True,
        text=True,
    )
    return f"{name}, Python {python}:\n{done.stderr}" if done.returncode else ""


def main() -> None:
    env = os.environ | pips_index() | {"MACOSX_DEPLOYMENT_TARGET": "13.0"}
    cases = [(name, v) for name, (_, oldest) in PLATFORMS.items() for v in (oldest, NEWEST)]
    with ThreadPoolExecutor(len(cases)) as pool:
        problems = [found for found in pool.map(lambda case: problem(*case, env), cases) if found]
    if problems:
        sys.exit("\n".join(problems))
    print(f"The wheels resolve on {len(PLATFORMS)} platforms.")


if __name__ == "__main__":
    main()
