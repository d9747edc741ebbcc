"""Build the wheel into dist/, and run the demo from it in a fresh environment, elsewhere.

That environment borrows this one's pinned packages, so nothing is downloaded.
tests/deployment/test_package.py holds that the declared dependencies cover every import.
"""

import os
import subprocess
import sys
import sysconfig
import tempfile
import venv
from pathlib import Path
from re import findall
from urllib.parse import urljoin
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener
from zipfile import ZipFile

from hatchling.build import build_wheel

ROOT = Path(__file__).resolve().parent.parent
PLACES = {
    "api": "api",
    "blockbook": "blockbook",
    "interlock": "interlock",
    "templates": "blockbook/templates",
}


def check_contents(wheel: Path) -> None:
    wanted = {
        f"{place}/{path.relative_to(ROOT / folder).as_posix()}"
        for folder, place in PLACES.items()
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    with ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert packed == wanted, f"The wheel and the tree differ in {sorted(packed ^ wanted)}"


def install(wheel: Path, home: Path) -> Path:
    venv.create(home, symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", vars={"base": home, "platbase": home})
    scripts = Path(paths["scripts"])
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "--python", home]
    options = ["--quiet", "--no-index", "--no-deps", "--no-compile"]
    subprocess.run([*pip, "install", *options, wheel], check=True)
    Path(paths["purelib"], "pinned.pth").write_text(sysconfig.get_path("purelib"), "utf-8")
    return scripts / "blockbook"


def visit(link: str) -> None:
    browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())

    def get(path: str, language: str = "en") -> str:
        request = Request(urljoin(link, path), headers={"Accept-Language": language})
        with browser.open(request, timeout=60) as answer:
            return answer.read().decode(errors="replace")

    get(link)
    for path in ("/lines/demo/dashboard/", "/api/v1/docs/"):
        page = get(path)
        assert 'type="password"' not in page, "The link did not sign in"
        files = findall(r'"(/static/[^"]+)"', page)
        assert files, f"{path} names no static file"
        for file in files:
            get(file)
    for language, words in (("nl", "Handseinen"), ("fr", "Signaux à main"), ("de", "Handsignale")):
        assert words in get("/hand-signals/", language), f"No translation into {language}"


def run_demo(command: Path, folder: str) -> None:
    ours = ("PYTHONPATH", "DJANGO_SETTINGS_MODULE")
    env = {name: value for name, value in os.environ.items() if name not in ours}
    with subprocess.Popen(
        [command, "demo", "--port", "0"], cwd=folder, env=env, stdout=subprocess.PIPE
    ) as demo:
        try:
            link = next((line for line in demo.stdout or () if b"/welcome/" in line), None)
            assert link, "The demo did not start"
            visit(link.decode().strip())
        finally:
            demo.terminate()


def main() -> None:
    os.chdir(ROOT)
    wheel = ROOT / "dist" / build_wheel("dist")
    check_contents(wheel)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        run_demo(install(wheel, Path(folder, "venv")), folder)
    print(f"{wheel.relative_to(ROOT)} runs the demo.")


if __name__ == "__main__":
    main()
