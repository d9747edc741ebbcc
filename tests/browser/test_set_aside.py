from tests.railway import new_line, new_person


def test_what_was_set_aside_is_resent_from_the_page(browse):
    line = new_line()
    # It is paused, so nothing is sent.
    endpoint = line.endpoints.create(
        url="http://127.0.0.1/hook", secret="whsec_", cursor=0, active=False
    )
    endpoint.set_aside.create(message_id="msg_1", type="alert.opened", body="{}")
    olga = browse(new_person("olga", is_admin=True), "/lines/line/webhooks/")
    olga.sees("1 message was rejected again and again")
    olga.page.get_by_role("button", name="Resend").click()
    olga.sees("1 message waiting")
    assert not endpoint.set_aside.exists()
