"""MkDocs calls these, to add the README and the config keys, and to set the equations."""

import html
import re
import runpy
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

HERE = Path(__file__).parent
_KEYS = "<!-- config keys -->"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The README is the first page. Its links to files outside the manual become plain text."""
    readme = (HERE.parent / "README.md").read_text(encoding="utf-8")
    readme = re.sub(r"\[([^]]*)\]\((?!docs/|http)[^)]*\)", r"\1", readme)
    files.append(File.generated(config, "index.md", content=re.sub(r'(?<=[("])docs/', "", readme)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    if _KEYS not in markdown:
        return markdown
    return markdown.replace(_KEYS, runpy.run_path(str(HERE / "config_keys.py"))["page"]())


def _as_mathml(found: re.Match[str]) -> str:
    latex = re.sub(r"\\tag\{(.*?)\}", r"\\qquad(\1)", html.unescape(found[2]))
    latex = latex.replace("{aligned}", "{align*}")
    return convert(latex, display="block" if found[1] == "div" else "inline")


def on_page_content(page_html: str, **_: object) -> str:
    """Browsers set MathML themselves, so the equations need no script from elsewhere."""
    marked = r'<(div|span) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>'
    return re.sub(marked, _as_mathml, page_html, flags=re.S)
