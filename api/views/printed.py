"""A list that also comes as a file, with `?format=` or by the Accept header."""

from typing import Any

from rest_framework.exceptions import ValidationError
from rest_framework.generics import ListAPIView
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request

from api.schema import ProblemSchema
from api.schema_parts import Schema
from blockbook.printing.downloads import FORMATS, download
from blockbook.printing.table import MOST_ROWS, Table, TooManyRows
from interlock.model.fields import unknown

# They only take part in the negotiation: `list` answers with the finished file.
FILES: list[type[BaseRenderer]] = [
    type(name, (BaseRenderer,), {"format": name, "media_type": kind.media_type})
    for name, kind in FORMATS.items()
]


class PrintedSchema(ProblemSchema):
    """Names the files in words only. As answers, they make a generated client's book a union."""

    def get_operation(self, *args: Any, **kwargs: Any) -> Schema | None:
        if operation := super().get_operation(*args, **kwargs):
            operation["parameters"] = [p for p in operation["parameters"] if p["name"] != "format"]
            for media_type, _write in FORMATS.values():
                del operation["responses"]["200"]["content"][media_type]
            files = ", ".join(f"`?format={name}`" for name in FORMATS)
            operation["description"] = (
                f"It also comes as one file with all the rows, at most {MOST_ROWS}: {files}."
            )
        return operation


class PrintedList(ListAPIView[Any]):
    renderer_classes = [JSONRenderer, *FILES]
    schema = PrintedSchema()

    def table(self) -> Table:
        raise NotImplementedError

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        asked, known = request.query_params.get("format"), ["json", *FORMATS]
        if asked and asked not in known and not force:
            raise unknown("format", asked, known)
        return super().perform_content_negotiation(request, force)

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Any:
        if (extension := request.accepted_renderer.format) not in FORMATS:
            return super().list(request, *args, **kwargs)
        try:
            return download(self.table(), extension)
        except TooManyRows as error:
            raise ValidationError({"format": [str(error)]}) from None
