"""A person at a desk, in a real browser."""

from playwright.sync_api import expect

expect.set_options(timeout=15_000)

MINUS = "\N{MINUS SIGN}"
COUNT_TONES = """
  window.tones = [];
  const start = OscillatorNode.prototype.start;
  OscillatorNode.prototype.start = function (...when) {
    tones.push(this.frequency.value);
    return start.apply(this, when);
  };
"""


class Signaller:
    def __init__(self, page):
        self.page = page

    def live(self):
        expect(self.page.locator("body")).to_have_attribute("data-link", "live")
        return self

    def sees(self, text, within="body"):
        expect(
            self.page.locator(within).get_by_text(text).filter(visible=True).first
        ).to_be_visible()

    def ready(self, label):
        """Wait until the large button says this, has the focus, and may be pressed."""
        self.live()
        button = self.page.locator(".lane:focus-within .main", has_text=label)
        expect(button).to_be_enabled()
        expect(self.page.locator("body")).not_to_have_attribute("aria-busy", "true")
        return button

    def take(self, *labels):
        for label in labels:
            button = self.ready(label)
            button.evaluate("button => button.scrollIntoView({block: 'center'})")
            self.page.keyboard.press(button.get_attribute("data-key").replace(MINUS, "-"))

    def confirm(self, answer="Yes, I have seen it"):
        """Answer the desk's question. A test's trains run far too fast."""
        self.tap(answer, "dialog")
        expect(self.page.locator("dialog[open]")).to_have_count(0)

    def offer(self, train):
        self.ready("Offer train")
        self.page.keyboard.type(train)
        self.page.keyboard.press("Enter")

    def tap(self, label, within="body"):
        self.live()
        expect(self.page.locator("body")).not_to_have_attribute("aria-busy", "true")
        self.page.locator(within).get_by_role("button", name=label).first.click()

    def fill_in(self, **typed):
        """Complete the open form. A value of True ticks the choice with that label."""
        dialog = self.page.locator("dialog[open]")
        for label, value in typed.items():
            field = dialog.get_by_label(label.replace("_", " ")).first
            field.check() if value is True else field.fill(value)
        self.tap("Enter it", "dialog")

    def other_operation(self, label, within="body", **typed):
        others = self.page.locator(within).locator("details.others").first
        if others.get_attribute("open") is None:
            others.locator("summary").first.click()
        situation = others.locator(".situation", has_text=label).first
        if situation.get_attribute("open") is None:
            situation.locator("summary").click()
        others.get_by_role("button", name=label).first.click()
        self.fill_in(**typed)

    def has_windows(self, **colours):
        for part, colour in colours.items():
            expect(self.page.locator(f"[data-window={part}]").first).to_contain_text(colour)

    def has_book(self, *ops):
        rows = self.page.locator(".book tr[data-op]")
        expect(rows).to_have_count(len(ops))
        assert [row.get_attribute("data-op") for row in rows.all()] == list(ops)

    def fits_its_screen(self):
        width = self.page.viewport_size["width"]
        return self.page.evaluate("document.documentElement.scrollWidth") <= width
