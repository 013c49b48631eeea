"""The page and the styles of a Word file. A template can replace the styles."""

from typing import Any

from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor

PAGE, MARGIN = (210, 297), 20  # A4, in millimetres
TEXT_WIDTH = Mm(PAGE[0] - 2 * MARGIN)
FONT, INK, GREY, RED = "Arial", "1F3A4D", "555F66", "A32020"
TABLE, FACTS = "Annex Table", "Annex Facts"

# By style: its size, whether it is bold, its colour, and the points before and after it.
PARAGRAPHS: dict[str, tuple[float, bool, str, float, float]] = {
    "Normal": (10, False, "", 0, 6),
    "Title": (20, True, INK, 0, 2),
    "Subtitle": (11, False, GREY, 0, 8),
    "Heading 1": (13, True, INK, 14, 4),
    "Heading 2": (11, True, INK, 12, 3),
    "Caption": (9, True, INK, 8, 3),
    "Quote": (10, False, "", 0, 6),
    "List Bullet": (8.5, False, "", 0, 2),
    "Header": (8, False, GREY, 0, 0),
    "Footer": (8, False, GREY, 0, 0),
    "Note": (8.5, False, GREY, 3, 2),
    "Banner": (10, True, RED, 4, 4),
    "Picture": (10, False, "", 0, 0),
    "Table Text": (8.5, False, "", 1.5, 1.5),
    "Table Figure": (8.5, False, "", 1.5, 1.5),
    "Small Table Text": (7.5, False, "", 1, 1),
    "Small Table Figure": (7.5, False, "", 1, 1),
}
TABLE_STYLE = f"""
<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="AnnexTable">
  <w:name w:val="{TABLE}"/><w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders>
      <w:bottom w:val="single" w:sz="6" w:color="{INK}"/>
      <w:insideH w:val="single" w:sz="4" w:color="DDE3E8"/>
    </w:tblBorders>
    <w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:tcPr>
      <w:tcBorders><w:bottom w:val="single" w:sz="6" w:color="{INK}"/></w:tcBorders>
      <w:shd w:val="clear" w:color="auto" w:fill="EAF0F4"/><w:vAlign w:val="bottom"/>
    </w:tcPr>
  </w:tblStylePr>
</w:style>"""
FACTS_STYLE = f"""
<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="AnnexFacts">
  <w:name w:val="{FACTS}"/><w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders>
      <w:top w:val="single" w:sz="6" w:color="{INK}"/>
      <w:bottom w:val="single" w:sz="6" w:color="{INK}"/>
    </w:tblBorders>
    <w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
</w:style>"""


def set_up(document: Document) -> None:
    """Give a new document its page size, its language and its styles."""
    page = document.sections[0]
    page.page_width, page.page_height = map(Mm, PAGE)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(MARGIN)
    page.header_distance = page.footer_distance = Mm(MARGIN / 2)
    styles: Any = document.styles
    for name, look in PARAGRAPHS.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        _restyle(styles[name], *look)
    for name in "Table Figure", "Small Table Figure":
        styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    for name in "Caption", "Picture":
        styles[name].paragraph_format.keep_with_next = True
    for name in "Table Text", "Small Table Text":
        styles[name].paragraph_format.left_indent = Mm(1)
    styles["Quote"].paragraph_format.left_indent = Mm(5)
    styles["Footer"].paragraph_format.tab_stops.clear_all()
    styles["Footer"].paragraph_format.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    styles.element.extend(map(parse_xml, (TABLE_STYLE, FACTS_STYLE)))
    for language in styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "en-GB")
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":  # or Word opens it as an old file
            setting.set(qn("w:val"), "15")


def _restyle(style: Any, size: float, bold: bool, colour: str, before: float, after: float) -> None:
    """Replace the look that python-docx's own template gives a style."""
    style.element._remove_rPr()
    for unwanted in style.element.xpath("w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        unwanted.getparent().remove(unwanted)
    style.font.size, style.font.bold = Pt(size), bold or None
    if style.name == "Normal" or style.base_style is None:
        style.font.name = FONT
    if colour:
        style.font.color.rgb = RGBColor.from_string(colour)
    spacing = style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.0
