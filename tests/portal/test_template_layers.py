"""Templates keep to the layers that import-linter holds the Python code to."""

import re
import tomllib
from pathlib import Path

import pytest
from django.template import Context, Engine, Template
from django.template.base import Lexer, TokenType
from django.urls import URLResolver, get_resolver

ROOT = Path(__file__).parents[2]
TEMPLATES = {
    path.relative_to(ROOT / "templates").as_posix(): path.read_text()
    for path in sorted((ROOT / "templates").rglob("*"))
    if path.is_file()
}
CONTRACTS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
LAYERS = next(contract["layers"] for contract in CONTRACTS if contract["type"] == "layers")
DEPTH = {package.strip(): depth for depth, layer in enumerate(LAYERS) for package in layer.split("|")}
TOP = LAYERS[0]
# Every page has the portal's frame and may lead back to its home page.
OPEN_TO_ALL = {("extends", "base.html"), ("url", "home")}


def package_of_template(name):
    folder = name.partition("/")[0]
    return folder if folder in DEPTH else TOP


def package_of_route(name):
    """Return the package whose URLconf has the route, or None for Django's admin."""
    namespace, _, _ = name.rpartition(":")
    for entry in get_resolver().url_patterns:
        if isinstance(entry, URLResolver) and (
            namespace in (entry.namespace, *entry.namespace_dict)
            if namespace
            else not entry.namespace and name in entry.reverse_dict
        ):
            return getattr(entry.urlconf_module, "__name__", "").partition(".")[0] or None
    return TOP


def package_of_library(name):
    return Engine.get_default().libraries.get(name, "").partition(".")[0]


def references(source):
    """Yield the tag, name and package of each library, route and template that the source names."""
    for token in Lexer(source).tokenize():
        if token.token_type is not TokenType.BLOCK:
            continue
        tag, *arguments = token.split_contents()
        if tag == "load":
            libraries = arguments[-1:] if "from" in arguments else arguments
            yield from ((tag, name, package_of_library(name)) for name in libraries)
        elif tag in ("url", "include", "extends") and arguments[0][0] in "'\"":
            name = arguments[0][1:-1]
            yield tag, name, package_of_route(name) if tag == "url" else package_of_template(name)


def breaches(template, source):
    own = package_of_template(template)
    return [
        f"{template}: {tag} {name}"
        for tag, name, package in references(source)
        if package in DEPTH and package != own and DEPTH[package] <= DEPTH[own]
        if (tag, name) not in OPEN_TO_ALL
    ]


def test_a_template_names_only_its_own_package_and_those_below_it():
    assert len(TEMPLATES) > 100
    assert [breach for name, source in TEMPLATES.items() for breach in breaches(name, source)] == []


@pytest.mark.parametrize(
    ("template", "source", "is_allowed"),
    [
        ("messages_app/a.html", "{% load static complaints %}", False),
        ("messages_app/a.html", "{% load complaints_about from complaints %}", False),
        ("messages_app/a.html", "{% url 'complaints:dispute' %}", False),
        ("messages_app/a.html", '{% include "complaints/news.html" %}', False),
        ("messages_app/a.html", '{% include "portal/top_bar.html" %}', False),
        ("messages_app/a.html", '{% extends "skeleton.html" %}', False),
        ("renewables/a.html", "{% url 'messages:templates' as link %}", False),
        ("pages/a.html", "{% url 'profile' %}", False),
        ("pages/a.html", "{% url 'colleagues:index' %}", False),
        ("pages/a.html", '{% extends "base.html" %}{% load static %}', True),
        ("consumers/a.html", "{% url 'jobs:upload' 'points' %}{% url 'profile' %}", True),
        ("consumers/a.html", "{% url 'colleagues:index' %}{% url 'admin:index' %}", True),
        ("base.html", "{% load complaints %}", True),
    ],
)
def test_a_reference_upwards_or_sideways_is_found(template, source, is_allowed):
    assert (breaches(template, source) == []) is is_allowed


def test_every_place_is_in_the_setting_and_every_extension_is_listed_there(settings):
    places = {
        place for source in TEMPLATES.values() for place in re.findall(r'{% extensions "(.+?)"', source)
    }
    assert places == set(settings.ISFU_PAGE_EXTENSIONS)
    listed = {name for names in settings.ISFU_PAGE_EXTENSIONS.values() for name in names}
    assert listed == {name for name in TEMPLATES if "/extensions/" in name}


@pytest.fixture
def extended(settings, tmp_path):
    """Render a page whose place ``here`` has the given extensions."""

    def render(page, *sources, **context):
        for index, source in enumerate(sources):
            (tmp_path / f"{index}.html").write_text(source)
        settings.TEMPLATES = [{**settings.TEMPLATES[0], "DIRS": [tmp_path]}]
        settings.ISFU_PAGE_EXTENSIONS = {"here": [f"{index}.html" for index in range(len(sources))]}
        return Template(page).render(Context(context))

    return render


def test_extensions_show_in_order_with_the_pages_context_and_escape_users_text(extended):
    page = '{% extensions "here" count=2 %}'
    assert extended(page, "<b>{{ name }}</b>", "{{ count }}", name="<i>") == "<b>&lt;i&gt;</b>\n2"


def test_extensions_that_show_nothing_leave_nothing_on_the_page_or_in_its_context(extended):
    page = '{% extensions "here" as shown %}[{{ shown }}{{ leak }}]'
    assert extended(page, "{% firstof 1 as leak %}\n", "{{ leak }}\n") == "[]"
