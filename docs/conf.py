"""The manual as a site that needs no network: `sphinx-build -W docs build/site`."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from pygments.lexers import TextLexer
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger
from sphinx.writers.html5 import HTML5Translator

import critplane

project = "critplane"
release = critplane.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
smartquotes_action = "D"  # leaves quotes straight, as Python needs them

myst_enable_extensions = ["dollarmath", "html_image"]
myst_heading_anchors = 4

add_module_names = False
autodoc_default_options = {"members": True, "exclude-members": "model_config"}
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types, with their shapes
default_role = "literal"
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"critplane {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a browser cannot fetch it from file://


def adapt_markdown(app: Sphinx, page: str, source: list[str]) -> None:
    """The pages are plain Markdown, so what only the site needs is added here."""
    text = source[0].replace("](../README.md)", "](index.md)")
    # A fence such as `toml job.toml` names its file.
    text = re.sub(r"^```(\w+) (\S+\.\w+)$", r"```{code-block} \1\n:caption: \2", text, flags=re.MULTILINE)
    if page == "index":
        text += navigation(text)
    source[0] = text


def navigation(index: str) -> str:
    """The sidebar has a part for each section of the index, with the pages that the section links to."""
    trees = ""
    for section in index.split("\n## ")[1:]:
        caption = section.splitlines()[0]
        pages = "\n".join(re.findall(r"\]\(([\w/-]+)\.(?:md|rst)\)", section))
        trees += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"
    return trees


def keep_first_line(
    app: Sphinx, what: str, name: str, value: object, options: object, lines: list[str]
) -> None:
    """Napoleon would take all before a colon in an attribute's first line for its type."""
    if what in ("attribute", "property") and lines:
        lines[:0] = ["..", ""]


def link_only_classes(app: Sphinx, page: nodes.document) -> None:
    """The words of a shape, such as (points, 6), would link to attributes of the same name."""
    for link in list(page.findall(pending_xref)):
        if link.get("refdomain") == "py" and not link["reftarget"][:1].isupper():
            link.replace_self(link.children)


def write_mathml(writer: HTML5Translator, node: nodes.Element) -> None:
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    mathml = convert(node.astext().replace("{aligned}", "{split}"), display=display)
    if unknown := re.findall(r"\\[a-zA-Z]+|<mi>&</mi>", mathml):
        getLogger(__name__).warning(f"cannot typeset {unknown[0]} in {node.astext()}", location=node)
    if display == "block":
        mathml = f'<div class="math">{mathml}</div>'
    writer.body.append(mathml)
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("source-read", adapt_markdown)
    app.connect("autodoc-process-docstring", keep_first_line, priority=0)
    app.connect("doctree-read", link_only_classes)
    for language in ("csv", "inp"):
        app.add_lexer(language, TextLexer)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
