"""Imports and exports through the admin's own pages."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.market import downloaded, html


def import_file(client, model, data):
    """Uploads and, if the preview offers it, confirms. Gives the preview's text."""
    fields = {"import_file": SimpleUploadedFile("rows.xlsx", data), "format": "0", "resource": "0"}
    page = html(client.post(f"/admin/{model}/import/", fields))
    for form in page.xpath("//form[contains(@action, 'process_import')]"):
        assert client.post(form.action, dict(form.form_values())).status_code == 302
    return " ".join(page.text_content().split())


def export_file(client, model):
    url = f"/admin/{model}/export/"
    [form] = html(client.get(url)).xpath("//form[.//select[@name='format']]")
    return downloaded(client.post(url, dict(form.form_values()) | {"format": "0"}))
