"""The templates, the style sheet and the script in web/."""

import hashlib
import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from sysrisk_platform.report.rendering.encoding import data_script

_PACKAGE = Path(__file__).parents[1]
_WEB = _PACKAGE / "web"


def render(template: str, data: Mapping[str, object], **context: object) -> str:
    """A page that holds `data` for its script. Templates escape all that they are given."""
    scripts = Markup("".join(data_script(name, content) for name, content in data.items()))
    return _environment().get_template(template).render(data=scripts, **context)


def style_sheet() -> str:
    return _joined("css/*.css")


def script() -> str:
    """One file, since a page opened from disk may not import modules."""
    return f'"use strict";\n(() => {{\n{_joined("js/*.js")}\nstart();\n}})();\n'


@cache
def code_digest() -> str:
    """Changes with anything that shapes the site."""
    files = sorted([*_PACKAGE.rglob("*.py"), *_WEB.rglob("*.*")])
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).hexdigest()


def _joined(pattern: str) -> str:
    return "\n".join(file.read_text(encoding="utf-8") for file in sorted(_WEB.glob(pattern)))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_WEB),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["with_code"] = with_code
    return environment


def with_code(text: str) -> Markup:
    """The text escaped, and what stands in backticks set as code."""
    return Markup(re.sub("`([^`]*)`", r"<code>\1</code>", str(escape(text))))
