"""A paper's citation, and each of its claims beside what the solver gives."""

import re
from collections.abc import Sequence

from epitui.evidence import terms
from epitui.evidence.claims import PLACEHOLDER, Algebra, Bound, Value
from epitui.evidence.verdicts import Finding, Outcome, Verdict
from epitui.model import expression as ex
from epitui.model.draft import model_id
from epitui.model.model import Model
from epitui.present.document import Cell, Document, Formula, Heading, Paragraph, Table
from epitui.present.lines import Span
from epitui.present.wording import Wording

_MARKS = {"agrees": ("✓", "good"), "differs": ("≠", "warn")}


def paper_document(model: Model, findings: Sequence[Finding], wording: Wording) -> Document:
    document = [*citation_document(model, wording), _tally(model, findings, wording)]
    for number, finding in enumerate(findings, 1):
        document += _claim(number, finding, model, wording)
    return document


def citation_document(model: Model, wording: Wording) -> Document:
    citation = model.citation
    if citation is None:
        return []
    authors = f"{citation.authors} ({citation.year})" if citation.year else citation.authors
    source = wording.text(citation.source)
    return [
        Heading(wording.plain(citation.title)),
        Paragraph(wording.plain(", ".join(filter(None, (authors, source))))),
    ]


def overview_document(
    papers: Sequence[tuple[Model, Sequence[Finding]]], wording: Wording
) -> Document:
    """One line for each claim of several models."""
    document: Document = []
    for model, findings in papers:
        rows = [(_mark(f.verdict, wording), wording.text(f.claim.statement)) for f in findings]
        if rows:
            document += [Heading(f"{wording.text(model.title)} ({model.id})"), Table((), rows)]
    everything = [finding for _, findings in papers for finding in findings]
    return [*document, Paragraph(f"{_count(everything, wording)} {wording.say('claims.more')}")]


def claim_row(model: Model, finding: Finding, wording: Wording) -> dict[str, object]:
    """For JSON. `published` and `computed` are lists when the claim has several parts."""
    parts = [_part_row(outcome, wording) for outcome in finding.outcomes]

    def gathered(key: str) -> object:
        return parts[0][key] if len(parts) == 1 else [part[key] for part in parts]

    return {
        "model": model.id,
        "claim": finding.claim.id,
        "kind": parts[0]["kind"],
        "published": gathered("published"),
        "computed": gathered("computed"),
        "verdict": finding.verdict,
        "statement": wording.text(finding.claim.statement),
        "why": _why(finding, wording),
        "parts": parts,
    }


def _part_row(outcome: Outcome, wording: Wording) -> dict[str, object]:
    published = outcome.part.published
    row: dict[str, object] = {
        "label": wording.text(outcome.part.label),
        "kind": outcome.part.kind,
        "query": outcome.part.query.text,
        "computed": outcome.proved.text if outcome.proved else outcome.computed,
        "verdict": outcome.verdict,
    }
    if isinstance(published, Value):
        tolerance = {"rule": published.rule, "amount": published.amount}
        return row | {"published": float(published.printed), "tolerance": tolerance}
    if isinstance(published, Bound):
        return row | {"published": f"{published.relation} {published.limit:.15g}"}
    values = {"published_value": outcome.published, "computed_value": outcome.computed}
    return row | {"published": published.text} | values


def _tally(model: Model, findings: Sequence[Finding], wording: Wording) -> Paragraph:
    if findings:
        return Paragraph(f"{_count(findings, wording)} {wording.say('claims.reached')}")
    if model.citation and len(model.files) > 1:
        return Paragraph(wording.say("claims.see_parent", name=model_id(model.files[1])))
    return Paragraph(wording.say("claims.none"))


def _count(findings: Sequence[Finding], wording: Wording) -> str:
    agree = sum(finding.verdict == "agrees" for finding in findings)
    return wording.say("claims.count", agree=agree, differ=len(findings) - agree)


def _mark(verdict: Verdict, wording: Wording) -> Span:
    sign, style = _MARKS[verdict]
    word = wording.say(f"claims.{verdict}")
    return Span(word if wording.charset == "ascii" else f"{sign} {word}", style)


def _claim(number: int, finding: Finding, model: Model, wording: Wording) -> Document:
    mark = _mark(finding.verdict, wording)
    document: Document = [
        Heading(f"{number}. {wording.text(finding.claim.statement)}", 2),
    ]
    rows = []
    for outcome in finding.outcomes:
        if isinstance(outcome.part.published, Algebra):
            document += _formulas(outcome, outcome.part.published, model, wording)
        if outcome.computed is not None or not isinstance(outcome.part.published, Algebra):
            rows.append(_row(outcome, wording))
    if rows:
        header = [wording.say(f"claims.{key}") for key in ("published", "computed", "test")]
        document.append(Table(["", *header, ""], rows))
    notes = dict.fromkeys(wording.message(o.note) for o in finding.outcomes if o.note)
    explanation = " ".join([*notes, _why(finding, wording)]).strip()
    return [*document, Paragraph([mark, Span(f": {explanation}" if explanation else "")])]


def _row(outcome: Outcome, wording: Wording) -> list[Cell]:
    published, digits = outcome.part.published, 6
    if isinstance(published, Value):
        printed = str(published.printed).lower().replace("-", "−")
        text = wording.plain(printed.replace(".", ",") if wording.lang == "id" else printed)
        digits = min(15, max(4, len(published.printed.as_tuple().digits) + 2))
        amount = published.amount * (100 if published.rule == "relative" else 1)
        test = wording.say(f"claims.{published.rule}", amount=amount)
    elif isinstance(published, Bound):
        relation = published.relation.replace("<=", "≤").replace(">=", "≥")
        text, test = wording.plain(f"{relation} {wording.exact(published.limit)}"), ""
    else:
        text, test = wording.show(outcome.published, "6"), wording.say("claims.identity")
    computed = wording.show(outcome.computed, str(digits))
    return [wording.text(outcome.part.label), text, computed, test, _mark(outcome.verdict, wording)]


def _formulas(outcome: Outcome, published: Algebra, model: Model, wording: Wording) -> Document:
    label, proved = wording.text(outcome.part.label), outcome.proved
    shown = [(published, "claims.in_paper")]
    if proved is not None and proved is not published:
        shown.append((proved, "claims.derived"))
    document: Document = [
        Formula(label, each.formula, model, note=wording.say(key)) for each, key in shown
    ]
    for name in ex.names_in(*(each.formula for each, _ in shown)):
        meaning = outcome.part.query.let.get(name)
        if meaning and terms.is_plain(meaning, model):
            document.append(Formula(wording.symbol(name, model), meaning, model))
    return document


def _why(finding: Finding, wording: Wording) -> str:
    def filled(found: re.Match[str]) -> str:
        return wording.show(finding.mentioned[found[1]], found[2] or "")

    text = PLACEHOLDER.sub(filled, finding.claim.why.get(wording.lang))
    return wording.plain(" ".join(text.split()))
