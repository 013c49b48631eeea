"""Render a document as a Word file."""

import io
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import docx
import vl_convert
from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.shared import Emu

from regwacc.report.annex import word_styles
from regwacc.report.annex.model import (
    Block,
    Cell,
    Document,
    Heading,
    Notes,
    Paragraph,
    Picture,
    Table,
    Value,
)
from regwacc.report.annex.word_styles import TEXT_WIDTH

STYLES = {"body": "Normal", "note": "Note", "reason": "Quote", "banner": "Banner"}
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
PIXELS_A_POINT = 3  # about 290 dots an inch at the page's width
KEPT_TOGETHER = 16  # a table of up to so many lines is not split between pages
LONGEST_PROPERTY = 255


def word_file(document: Document) -> bytes:
    """Return the content of a .docx file."""
    writer = _Writer()
    writer.start(document)
    for place, section in enumerate(document.sections):
        heading = writer.paragraph(section.title, "Heading 1")
        heading.paragraph_format.page_break_before = place == 1 or None
        for block in section.blocks:
            writer.add(block)
    content = io.BytesIO()
    writer.file.save(content)
    return content.getvalue()


def _clean(text: str) -> str:
    return NOT_IN_XML.sub("\ufffd", text)


def _field(paragraph: Any, instruction: str, shown: object) -> None:
    """Add a field that Word keeps up to date, with the value that it has now."""
    for kind in "begin", "instruction", "separate", "value", "end":
        run = paragraph.add_run(str(shown) if kind == "value" else None)
        if kind == "instruction":
            run.element.append(element := OxmlElement("w:instrText"))
            element.text = instruction
        elif kind != "value":
            run.element.append(OxmlElement("w:fldChar", {qn("w:fldCharType"): kind}))


class _Writer:
    def __init__(self) -> None:
        self.file: Any = docx.Document()
        word_styles.set_up(self.file)
        # python-docx searches all styles for each name that it is given, which is slow in tables.
        self.style_ids = {style.name: style.style_id for style in self.file.styles}

    def start(self, document: Document) -> None:
        properties, page = self.file.core_properties, self.file.sections[0]
        properties.title = _clean(document.running_head)[:LONGEST_PROPERTY]
        properties.author = _clean(document.author)[:LONGEST_PROPERTY]
        properties.comments = document.made_with
        properties.created = properties.modified = datetime.now(UTC)
        page.header.paragraphs[0].text = _clean(document.running_head)
        footer = page.footer.paragraphs[0]
        footer.text = f"{document.made_with}\tPage "
        _field(footer, "PAGE", 1)
        self.paragraph(document.title, "Title")
        self.paragraph(document.subtitle, "Subtitle")
        for row, (label, text) in zip(
            self._grid(len(document.facts), [0.13, 0.87], word_styles.FACTS),
            document.facts,
            strict=True,
        ):
            self._fill(row.cells[0].paragraphs[0], "Table Text", lead=label)
            self._fill(row.cells[1].paragraphs[0], "Table Text", text)

    def paragraph(self, text: str, style: str, lead: str = "") -> Any:
        return self._fill(self.file.add_paragraph(), style, text, lead)

    def _fill(self, paragraph: Any, style: str, text: str = "", lead: str = "") -> Any:
        paragraph._p.style = self.style_ids[style]
        if lead:
            paragraph.add_run(_clean(f"{lead} " if text else lead))._r.style = self.style_ids[
                "Strong"
            ]
        if text:
            paragraph.add_run(_clean(text))
        return paragraph

    def add(self, block: Block) -> None:
        match block:
            case Heading():
                self.paragraph(block.text, "Heading 2")
            case Paragraph():
                paragraph = self.paragraph(block.text, STYLES[block.style], block.lead)
                is_a_value = block.style == "body" and bool(block.lead)  # its source follows
                paragraph.paragraph_format.keep_with_next = is_a_value or None
            case Notes():
                for item in block.items:
                    self.paragraph(item, "List Bullet")
            case Table():
                self._table(block)
            case Picture():
                self._picture(block)

    def _caption(self, kind: str, number: int, text: str) -> None:
        caption = self.paragraph(f"{kind} ", "Caption")
        _field(caption, f"SEQ {kind} \\* ARABIC", number)
        caption.add_run(_clean(f". {text}"))

    def _picture(self, picture: Picture) -> None:
        chart = picture.chart
        self._caption("Figure", picture.number, chart.title)
        image = io.BytesIO(vl_convert.svg_to_png(_clean(chart.svg), scale=PIXELS_A_POINT))
        shape = self.paragraph("", "Picture").add_run().add_picture(image, width=TEXT_WIDTH)
        shape._inline.attrib.update(dict.fromkeys(["distL", "distR"], "0"))
        shape._inline.docPr.set("descr", _clean(chart.title))
        self.paragraph(chart.caption, "Note")

    def _grid(self, rows: int, shares: Sequence[float], style: str) -> list[Any]:
        """Add an empty table with columns of these widths, and return its rows."""
        table = self.file.add_table(rows, len(shares), style)
        table.autofit = False
        widths = [Emu(int(TEXT_WIDTH * share)) for share in shares]
        for column, width in zip(table.columns, widths, strict=True):
            column.width = width
        for row in table.rows:
            row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
            for cell, width in zip(row._tr.tc_lst, widths, strict=True):
                cell.width = width
        return list(table.rows)

    def _table(self, table: Table) -> None:
        self._caption("Table", table.number, table.caption)
        rows = self._grid(len(table.rows) + 1, table.shares(), word_styles.TABLE)
        rows[0]._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))
        small = "Small " if table.is_dense else ""
        styles = [
            f"{small}Table {'Figure' if table.is_numeric(column) else 'Text'}"
            for column in range(len(table.headings))
        ]
        contents: list[Sequence[Cell]] = [[Value(x, True) for x in table.headings], *table.rows]
        kept = len(rows) - 1 if table.lines() <= KEPT_TOGETHER else 1
        for place, (row, cells) in enumerate(zip(rows, contents, strict=True)):
            for target, cell, style in zip(row.cells, cells, styles, strict=True):
                value = cell if isinstance(cell, Value) else Value(cell)
                text, paragraph = value.text + value.mark, target.paragraphs[0]
                self._fill(paragraph, style, *(("", text) if value.is_main else (text,)))
                if place < kept:
                    paragraph.paragraph_format.keep_with_next = True
