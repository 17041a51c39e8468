"""Opens report.docx with python-docx, and compares it with the Markdown report.

Needs a release build, pytest and python-docx.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import docx
import pytest
from docx.enum.text import WD_ALIGN_PARAGRAPH

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release" / "floodstudy"
HOSTILE = '=1+1 | </w:t><script> & "a" *b* [c](d) Žďár'
LOGO = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 900 300"><circle cx="150" cy="150" r="140"/></svg>'
# A study of one station, one of two, and one station of a study that is too large for a single document.
WITH_A_STATION = ["dike/report", "dutch/report", "many/stations/s3"]
DOCUMENTS = [*WITH_A_STATION, "many/report"]


def study(stations, report=""):
    text = f"title = {json.dumps(HOSTILE + chr(1) + 'z')}\n[report]\n{report}\n[analysis]\ndistributions = ['gumbel']\n"
    for k in range(stations):
        values = [31 + k, 22, 45, 28, 19, 52, 33, 27, 38, 24, 41, 30]
        text += f"[[stations]]\nid = 's{k}'\nname = '{HOSTILE} {k}'\nunit = 'm3/s'\n"
        text += f"data = {{ values = {values}, first_year = 2000 }}\n"
    return text


def run(folder, *arguments):
    subprocess.run([PROGRAM, "run", "--quiet", *arguments], cwd=folder, check=True)


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("word")
    (folder / "logo.svg").write_text(LOGO)
    dutch = study(2, "language = 'nl'\nlogo = 'logo.svg'\nclient = 'Waterschap'")
    (folder / "dutch.toml").write_text(dutch, encoding="utf-8")
    (folder / "many.toml").write_text(study(11), encoding="utf-8")
    run(folder, ROOT / "studies" / "dike.toml", "dutch.toml", "many.toml", "--format", "docx,markdown")
    return folder / "reports"


def opened(reports, name):
    return docx.Document(reports / f"{name}.docx")


def styled(document, style):
    return [paragraph for paragraph in document.paragraphs if paragraph.style.name == style]


def test_the_tables_and_captions_are_those_of_the_markdown(reports):
    document, markdown = opened(reports, "dike/report"), (reports / "dike" / "report.md").read_text(encoding="utf-8")
    captions = re.findall(r"^\*+((?:Table|Figure) .*?)\*+$", markdown, re.MULTILINE)
    assert [paragraph.text for paragraph in styled(document, "Caption")] == captions
    lines = [line for line in markdown.splitlines() if line.startswith("|") and "---" not in line]
    plain = [re.sub(r"\*\*|\\", "", line).replace("&lt;", "<").replace("&gt;", ">") for line in lines]
    rows = [[cell.text for cell in row.cells] for table in document.tables for row in table.rows]
    assert len(rows) > 50
    assert rows == [[cell.strip() for cell in line.split("|")[1:-1]] for line in plain]


@pytest.mark.parametrize("name", DOCUMENTS)
def test_tables_fit_the_page_and_repeat_their_header(reports, name):
    document = opened(reports, name)
    page = document.sections[0]
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    assert document.tables
    for table in document.tables:
        assert table.style.name == "Report Table"
        assert table.rows[0]._tr.xpath("w:trPr/w:tblHeader")
        assert sum(column.width for column in table.columns) <= page.page_width - page.left_margin - page.right_margin


def test_numbers_are_aligned_by_their_style(reports):
    step, _, result = (cell.paragraphs[0] for cell in opened(reports, "dike/report").tables[0].rows[1].cells)
    assert [cell.style.paragraph_format.alignment for cell in (step, result)] == [None, WD_ALIGN_PARAGRAPH.RIGHT]


@pytest.mark.parametrize("name", DOCUMENTS)
def test_the_look_comes_from_named_styles(reports, name):
    document = opened(reports, name)
    used = {paragraph.style.name for paragraph in document.paragraphs if paragraph.style.builtin}
    assert used >= {"Title", "Heading 1", "Heading 3", "Normal", "Caption", "List Bullet"}
    assert ("Heading 2" in used) == (name in WITH_A_STATION)
    assert not document.element.xpath("//w:rPr/*[not(self::w:rStyle)] | //w:pPr/w:jc | //w:pPr/w:spacing")


@pytest.mark.parametrize("name", DOCUMENTS)
def test_captions_are_counted_and_references_lead_to_them(reports, name):
    document = opened(reports, name)
    assert all(caption._p.xpath(".//w:instrText[starts-with(., ' SEQ ')]") for caption in styled(document, "Caption"))
    fields = [field.split() for field in document.element.xpath("//w:instrText/text()")]
    references = {words[1] for words in fields if words[0] == "REF"}
    bookmarks = document.element.xpath("//w:bookmarkStart/@w:name")
    assert len(bookmarks) == len(set(bookmarks))
    assert references and references | set(document.element.xpath("//w:hyperlink/@w:anchor")) <= set(bookmarks)


def test_each_figure_has_a_description_an_svg_and_a_sharp_png(reports):
    document = opened(reports, "dike/report")
    assert len(document.inline_shapes) == len(list((reports / "dike" / "figures").iterdir()))
    for shape in document.inline_shapes:
        assert shape._inline.docPr.get("descr").startswith("Figure ")
        png, svg = (document.part.related_parts[part] for part in shape._inline.xpath(".//@r:embed"))
        assert png.image.px_width / shape.width.inches > 250
        assert svg.content_type == "image/svg+xml"


def test_a_dutch_report_with_a_logo_keeps_users_text(reports):
    document = opened(reports, "dutch/report")
    assert styled(document, "Title")[0].text == document.core_properties.title == f"{HOSTILE} z"
    assert document.styles.element.xpath("//w:lang/@w:val") == ["nl-NL"]
    assert styled(document, "Caption")[0].text.startswith("Tabel 1.1. ")
    assert round(document.inline_shapes[0].height.cm) == 2


def test_a_large_study_has_an_index_and_a_document_for_each_station(reports):
    listed = [row.cells[0].text for row in opened(reports, "many/report").tables[0].rows[1:]]
    assert sorted(listed) == sorted(f"{HOSTILE} {k} (s{k})" for k in range(11))
    for k in range(11):
        chapters = styled(opened(reports, f"many/stations/s{k}"), "Heading 1")
        assert [heading.text for heading in chapters if HOSTILE in heading.text] == [f"{HOSTILE} {k}"]


def test_the_index_and_the_documents_of_its_stations_link_to_each_other(reports):
    def targets(name):
        return set(re.findall(r'HYPERLINK "(.*?\.docx)"', " ".join(opened(reports, name).element.xpath("//w:instrText/text()"))))

    assert targets("many/report") == {f"stations/s{k}.docx" for k in range(11)}
    assert targets("many/stations/s3") == {"../report.docx"}


def test_it_is_written_on_request_and_has_the_same_bytes_when_written_alone(reports):
    run(reports.parent, "dutch.toml", "--out", "usual")
    run(reports.parent, "dutch.toml", "--out", "alone", "--format", "docx")
    assert not list((reports.parent / "usual").rglob("*.docx"))
    alone = reports.parent / "alone" / "dutch" / "report.docx"
    assert alone.read_bytes() == (reports / "dutch" / "report.docx").read_bytes()
