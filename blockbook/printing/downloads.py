from collections.abc import Callable
from typing import NamedTuple

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header

from blockbook.printing.pdf import as_pdf
from blockbook.printing.spreadsheets import as_csv, as_xlsx
from blockbook.printing.table import Table, TooManyRows
from blockbook.text.wording import spoken_error
from interlock.model.fields import unknown


class Format(NamedTuple):
    media_type: str
    write: Callable[[Table], bytes]


FORMATS = {
    "pdf": Format("application/pdf", as_pdf),
    "csv": Format("text/csv", as_csv),
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", as_xlsx),
}
FILE_MARKS = {"training": "training-", "meeting": "model-"}


def download(table: Table, extension: str) -> HttpResponse:
    media_type, write = FORMATS[extension]
    mark = FILE_MARKS.get(table.line.layout.kind, "")
    name = f"{mark}{table.line.pk}-{table.name}.{extension}"
    charset = "; charset=utf-8" if media_type.startswith("text/") else ""
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(write(table), content_type=media_type + charset, headers=headers)


def back_to_the_page(request: HttpRequest) -> HttpResponse:
    """Redirects to the page with the same filters. The page reports any error in them."""
    query = request.GET.copy()
    query.pop("format", None)
    return redirect(f"{request.path}?{query.urlencode()}")


def download_from_page(request: HttpRequest, table: Callable[[], Table]) -> HttpResponse:
    extension = request.GET["format"]
    try:
        if extension in FORMATS:
            return download(table(), extension)
        messages.error(request, spoken_error(unknown("format", extension, FORMATS)))
    except TooManyRows as error:
        messages.error(request, str(error))
    return back_to_the_page(request)
