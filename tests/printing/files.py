"""Reading back what was downloaded."""

import csv
import shutil
import subprocess
from io import StringIO

from tests.conftest import needs

BOOKS = "/lines/line/posts/p1/books/"


def pages(response):
    needs("pdftotext", shutil.which("pdftotext"))
    assert response["Content-Type"] == "application/pdf", response.content[:300]
    command = ["pdftotext", "-raw", "-enc", "UTF-8", "-", "-"]
    text = subprocess.run(command, input=response.content, capture_output=True, check=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")[:-1]]


def rows(response):
    assert response["Content-Type"] == "text/csv; charset=utf-8", response.content[:300]
    return list(csv.DictReader(StringIO(response.content.decode("utf-8-sig"), newline="")))
