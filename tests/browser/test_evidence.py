from pathlib import Path

from django.core.management import call_command

from blockbook.evidence.jobs import make_checkpoints
from blockbook.people.rights import rights_on
from tests.railway import Cast, new_line, work


def test_what_the_page_downloads_verifies(browse, capsys):
    line = new_line(id="live", kind="live")
    cast = Cast.on(line)
    for op in ("sign_on", "sign_off"):
        work(line, "p1", op, rights_on(line.pk, cast.signaller_1))
    make_checkpoints()
    page = browse(cast.viewer, "/lines/live/", phone=True).page
    page.get_by_role("link", name="Evidence").click()

    def saved(name):
        with page.expect_download() as download:
            page.get_by_role("link", name=name).first.click()
        return Path(download.value.path())

    call_command(
        *("verify", "--file", saved("Download the journal")),
        *("--public-key", saved("Download the public key")),
        *("--checkpoint", saved("Download the checkpoint")),
    )
    assert "whole up to entry 2" in capsys.readouterr().out
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
