"""A form that stays open in a browser while other things happen."""

from urllib.parse import urljoin

import lxml.html

from tests.market import words


class OpenForm:
    def __init__(self, client, response, xpath):
        self.client, self.page = client, page_of(response)
        [self.form] = self.page.xpath(xpath)
        self.url = urljoin(response.wsgi_request.get_full_path(), self.form.get("action", "")).split("#")[0]
        self.values = {}
        for name, value in self.form.form_values():
            self.values.setdefault(name, []).append(value)

    @classmethod
    def at(cls, client, url, xpath):
        return cls(client, client.get(url), xpath)

    @property
    def text(self):
        return words(self.form)

    def submit(self, follow=False, **typed):
        """Posts what the page holds, with `typed` over it. An empty list unticks a box."""
        return self.client.post(self.url, self.values | typed, follow=follow)


def page_of(response):
    return lxml.html.fromstring(response.content.decode())
