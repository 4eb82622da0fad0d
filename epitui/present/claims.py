"""A paper's citation, and each of its claims beside what the solver gives."""

import math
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


def paper_document(
    model: Model, findings: Sequence[Finding], wording: Wording, *, own_values: bool = True
) -> Document:
    """`own_values` says that the findings were reached at the paper's values, not the user's."""
    basis = wording.say("claims.own_values" if own_values else "claims.other_values")
    tally = f"{_count(findings, wording)} {basis}" if findings else _no_claims(model, wording)
    document = [*citation_document(model, wording), Paragraph(tally)]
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


def _no_claims(model: Model, wording: Wording) -> str:
    if model.citation and len(model.files) > 1:
        return wording.say("claims.see_parent", name=model_id(model.files[1]))
    return wording.say("claims.none")


def _count(findings: Sequence[Finding], wording: Wording) -> str:
    agree = sum(finding.verdict == "agrees" for finding in findings)
    key = "claims.count" if agree == len(findings) else "claims.count_with_differences"
    return wording.say(key, agree=agree, total=len(findings))


def _sign(verdict: Verdict, wording: Wording) -> Span:
    sign, style = _MARKS[verdict]
    return _mark(verdict, wording) if wording.charset == "ascii" else Span(sign, style)


def _mark(verdict: Verdict, wording: Wording) -> Span:
    sign, style = _MARKS[verdict]
    word = wording.say(f"claims.{verdict}")
    return Span(word if wording.charset == "ascii" else f"{sign} {word}", style)


def _claim(number: int, finding: Finding, model: Model, wording: Wording) -> Document:
    document: Document = [Heading(f"{number}. {wording.text(finding.claim.statement)}", 2)]
    numeric = []
    for outcome in finding.outcomes:
        if isinstance(outcome.part.published, Algebra):
            document += _formulas(outcome, outcome.part.published, model, wording)
        if outcome.computed is not None or not isinstance(outcome.part.published, Algebra):
            numeric.append(outcome)
    if numeric:
        document.append(_table(numeric, wording, marked=len(finding.outcomes) > 1))
    notes = dict.fromkeys(wording.message(o.note) for o in finding.outcomes if o.note)
    explanation = " ".join([*notes, _why(finding, wording)]).strip()
    mark = _mark(finding.verdict, wording)
    return [*document, Paragraph([mark, Span(f": {explanation}" if explanation else "")])]


def _table(outcomes: Sequence[Outcome], wording: Wording, marked: bool) -> Table:
    columns: list[tuple[str, list[Cell]]] = [
        ("", [wording.text(outcome.part.label) for outcome in outcomes]),
        (wording.say("claims.published"), [_published(each, wording) for each in outcomes]),
        (wording.say("claims.computed"), [_computed(each, wording) for each in outcomes]),
        (wording.say("claims.within"), [_margin(each, wording) for each in outcomes]),
        ("", [_sign(each.verdict, wording) if marked else "" for each in outcomes]),
    ]
    header, cells = zip(*(column for column in columns if any(column[1])), strict=True)
    return Table(header, list(zip(*cells, strict=True)))


def _published(outcome: Outcome, wording: Wording) -> str:
    published = outcome.part.published
    if isinstance(published, Value):
        printed = str(published.printed).lower().replace("-", "−")
        return wording.plain(printed.replace(".", ",") if wording.lang == "id" else printed)
    if isinstance(published, Bound):
        relation = published.relation.replace("<=", "≤").replace(">=", "≥")
        return wording.plain(f"{relation} {wording.exact(published.limit)}")
    return wording.show(outcome.published, "6")


def _computed(outcome: Outcome, wording: Wording) -> str:
    """With enough digits to see how the published value was rounded, or where it parts."""
    published, digits = outcome.part.published, 6
    if isinstance(published, Value) and outcome.computed is not None:
        digits = min(15, max(4, len(published.printed.as_tuple().digits) + 2))
        if not math.isclose(outcome.computed, published.printed, rel_tol=1e-3):
            digits = min(digits, 6)
    return wording.show(outcome.computed, str(digits))


def _margin(outcome: Outcome, wording: Wording) -> str:
    published = outcome.part.published
    if not isinstance(published, Value) or published.rule == "digits":
        return ""
    if published.rule == "relative":
        return wording.number(100 * published.amount) + "%"
    return wording.number(published.amount)


def _formulas(outcome: Outcome, published: Algebra, model: Model, wording: Wording) -> Document:
    shown = {"claims.in_paper": published}
    if outcome.proved is published:
        shown = {"claims.both": published}
    elif outcome.proved is not None:
        shown["claims.derived"] = outcome.proved
    document: Document = []
    for name in ex.names_in(*(each.formula for each in shown.values())):
        meaning = outcome.part.query.let.get(name)
        if meaning and terms.is_plain(meaning, model):
            document.append(Formula(wording.symbol(name, model), meaning, model))
    label = wording.text(outcome.part.label)
    return document + [
        Formula(label, each.formula, model, note=wording.say(key)) for key, each in shown.items()
    ]


def _why(finding: Finding, wording: Wording) -> str:
    def filled(found: re.Match[str]) -> str:
        return wording.show(finding.mentioned[found[1]], found[2] or "")

    text = PLACEHOLDER.sub(filled, finding.claim.why.get(wording.lang))
    return wording.plain(" ".join(text.split()))
