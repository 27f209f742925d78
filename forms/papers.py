"""What a division's acceptance needs besides its records: documents, signed summaries, and exemptions."""

from dataclasses import replace
from functools import partial

from forms.declare.facts import never
from forms.declare.fields import Table, Words
from forms.declare.form import OWN_SIGNATURE, Form, Role, Section
from forms.declare.links import Files
from forms.declare.outlines import Chapter, Kept, Upload
from forms.text import Text

HIDDEN_WORKS = {"hidden-works": Text("隐蔽工程验收记录", "Record of hidden works")}
DOCUMENTS = Text("文字资料", "Documents")
PICTURES, REPORTS, AS_BUILT = "pictures", "reports", "as_built"

document = partial(Files, required=never)
papers = partial(Form, name=DOCUMENTS, writers=(Role.MANAGER, Role.INSPECTOR), slots=())

_DRAWN_UP = (
    document("method_statement", Text("施工方案", "Method statement")),
    document(AS_BUILT, Text("竣工图", "As-built plan")),
)
LOT_PAPERS = papers(
    key="lot-papers",
    title=Text("检验批验收文字资料", "Documents for a lot's acceptance"),
    subject="division",
    sections=(Section(DOCUMENTS, _DRAWN_UP),),
)


def papers_chapter(clause: str) -> Chapter:
    return Chapter(
        clause, "施工方案与竣工图", (*(Upload(it.key, required=True) for it in _DRAWN_UP), Kept.PLANS)
    )


def exemption_form(key: str, exemptible: dict[str, Text]) -> Form:
    """The supervisor's reasons why a division needs no such document. Its items have the documents' keys."""
    hint = Text("不适用的理由；仍需提供的留空", "Why it does not apply. Leave it blank if it is still needed")
    named = exemptible | {REPORTS: Text("试验室检测报告", "The laboratory's reports")}
    name = Text("不适用的资料", "Documents that do not apply")
    return Form(
        key=key,
        name=name,
        title=Text("验收资料不适用项认定表", "Documents found not to apply"),
        subject="division",
        sections=(
            Section(
                name,
                tuple(Words(key, it, required=never, asked=True, hint=hint) for key, it in named.items()),
            ),
        ),
        writers=(Role.SUPERVISOR,),
        slots=(OWN_SIGNATURE,),
    )


LOT_EXEMPTIONS = exemption_form("lot-exemptions", {it.key: it.label for it in _DRAWN_UP})
_SUMMARIES = Form(
    key="summaries",
    name=Text("汇总表签认", "Signing of the summaries"),
    title=Text("汇总表签认单", "The summaries, as signed"),
    subject="division",
    sections=(
        Section(
            Text("汇总表", "Summaries"),
            (
                Table(
                    "tables",
                    Text("所签认的汇总表", "The summaries that are signed"),
                    (
                        Words("title", Text("名称", "Title")),
                        Words("rows", Text("行数", "Rows")),
                        Words("fingerprint", Text("校验码", "Fingerprint")),
                    ),
                ),
            ),
        ),
    ),
    writers=(Role.INSPECTOR, Role.MANAGER),
)
SUMMARIES_OF = {"division": _SUMMARIES, "works": replace(_SUMMARIES, key="works-summaries", subject="works")}
OF_A_LOT = (LOT_PAPERS, LOT_EXEMPTIONS, *SUMMARIES_OF.values())
