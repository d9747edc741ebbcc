import gzip

import pytest

from blockbook.webhooks import client
from blockbook.webhooks.endpoints import add_endpoint
from blockbook.webhooks.targets import Target
from tests.webhooks.conftest import send
from tests.webhooks.test_delivery import remarks


def answering(receiver, raw):
    def answer(request):
        request.wfile.write(raw)
        raise OSError  # The receiver then adds nothing of its own.

    receiver.before_answering = answer
    return receiver.url


def test_get_keeps_to_its_limit_and_unpacks_nothing(listen):
    packed = gzip.compress(b"0" * 10_000)
    raw = b"HTTP/1.1 200 OK\r\nContent-Encoding: gzip\r\n\r\n" + packed
    target = Target.of(answering(listen(), raw))
    assert client.get(target, 5, len(packed)) == packed
    assert client.get(target, 5, len(packed) - 1) is None


def test_a_broken_body_is_an_os_error(listen):
    raw = b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nnonsense\r\n"
    with pytest.raises(OSError, match="ProtocolError"):
        client.get(Target.of(answering(listen(), raw)), 5, 100)


def test_the_log_does_not_quote_an_answer_that_is_not_http(line, listen):
    endpoint = add_endpoint(line, answering(listen(), b"private words\r\n"))
    remarks(line)
    send()
    attempt = endpoint.attempts.get()
    assert (attempt.outcome, attempt.detail) == ("unreachable", "BadStatusLine")


def test_a_receiver_that_has_stopped_is_unreachable(line, listen):
    receiver = listen()
    endpoint = add_endpoint(line, receiver.url)
    receiver.__exit__()
    remarks(line)
    send()
    attempt = endpoint.attempts.get()
    assert (attempt.outcome, attempt.detail) == ("unreachable", "Connection refused")
