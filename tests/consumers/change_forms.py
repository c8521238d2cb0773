"""Fills in the forms that change an OOM, as a browser would."""

from tests.market import form_values, html, words


def post(client, url, page=None, **typed):
    """Opens the form, unless its `page` is given, types into it and presses its button."""
    page = page or client.get(url)
    button = html(page).xpath("//form[@id='change']//button")[0]
    pressed = {button.get("name"): button.get("value")} if button.get("name") else {}
    return client.post(url, form_values(page, "change") | pressed | typed)


def errors(response):
    found = html(response).find_class("invalid-feedback")
    return {each.get("id").removeprefix("id_").removesuffix("_error"): words(each) for each in found}


def warnings(response):
    return [words(each) for each in html(response).xpath("//*[contains(@class, 'alert-warning')]//li")]
