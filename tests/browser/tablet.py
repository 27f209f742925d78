"""What a person does on a tablet."""

from pathlib import Path

from qa.demo.cast import PASSWORD


class Tablet:
    def __init__(self, context, address):
        self.context, self.address, self.errors = context, address, []
        context.set_default_timeout(20_000)
        self.page = context.new_page()
        self.page.on("pageerror", lambda error: self.errors.append(error))

    def log_in(self, login):
        self.page.fill("[name=name]", login)
        self.page.fill("[name=password]", PASSWORD)
        with self.page.expect_navigation():
            self.page.press("[name=password]", "Enter")

    def control(self, name):
        page = self.page
        return page.get_by_role("button", name=name, exact=True).or_(
            page.get_by_role("link", name=name, exact=True)
        )

    def press(self, name):
        self.control(name).first.click()

    def follow(self, name):
        """Press something that leads to another page."""
        with self.page.expect_navigation():
            self.press(name)

    def download(self, name):
        with self.page.expect_download(timeout=90_000) as started:
            self.control(name).first.click(no_wait_after=True)
        return Path(started.value.path()).read_bytes()
