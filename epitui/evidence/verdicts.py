"""Published against computed. A verdict is reached each time, and never stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from epitui.errors import InputError, Message
from epitui.evidence.claims import Algebra, Bound, Claim, Part, Value, read_claims, with_case
from epitui.evidence.queries import Absent, Query, agrees, answer, holds
from epitui.evidence.syntax import Comparison
from epitui.model.expression import number, substitute
from epitui.model.scenario import Scenario
from epitui.work import stage

Verdict = Literal["agrees", "differs"]
_SLACK = 1e-12  # relative: 0.008 computed as 0.0079999999999999 is still 0.008


@dataclass(frozen=True)
class Outcome:
    """A number is None where it does not exist, or where a formula has variables left in it."""

    part: Part
    verdict: Verdict
    computed: float | None
    published: float | None = None  # a formula's value in the claim's case
    proved: Algebra | None = None  # a formula that the model does give
    note: Message | None = None  # why there is nothing to compare


@dataclass(frozen=True)
class Finding:
    claim: Claim
    outcomes: tuple[Outcome, ...]
    mentioned: Mapping[str, float | None]  # for the placeholders of the explanation

    @property
    def verdict(self) -> Verdict:
        return _verdict(all(outcome.verdict == "agrees" for outcome in self.outcomes))


def verify(scenario: Scenario) -> list[Finding]:
    """Every claim of the model. Raises ComputationError if the solver fails: that is no verdict."""
    claims = read_claims(scenario.model)
    findings = []
    for index, claim in enumerate(claims):
        with stage(index / len(claims), (index + 1) / len(claims)):
            case = with_case(scenario, claim.values)
            outcomes = tuple(_outcome(part, case) for part in claim.parts)
            mentioned = {text: _if_any(query, case) for text, query in claim.mentions.items()}
            findings.append(Finding(claim, outcomes, mentioned))
    return findings


def matches(published: Value, computed: float) -> bool:
    printed = float(published.printed)
    slack = _SLACK * abs(printed)
    if published.rule != "digits":
        scale = abs(printed) if published.rule == "relative" else 1.0
        return abs(computed - printed) <= published.amount * scale + slack
    unit = float(Decimal(1).scaleb(int(published.printed.as_tuple().exponent)))
    rounded = abs(computed - printed) <= unit / 2 + slack
    cut = computed * printed >= 0 and 0 <= abs(computed) - abs(printed) < unit - slack
    return rounded or cut


def _outcome(part: Part, case: Scenario) -> Outcome:
    published = part.published
    try:
        if isinstance(published, Algebra):
            return _formula_outcome(part, published, case)
        computed = answer(part.query, case)
    except Absent as absent:
        return Outcome(part, "differs", None, note=absent.message)
    if isinstance(published, Bound):
        limit = Query("", number(published.limit))
        met = holds((Comparison(part.query, published.relation, limit),), case)
        return Outcome(part, _verdict(met), computed)
    return Outcome(part, _verdict(matches(published, computed)), computed)


def _formula_outcome(part: Part, published: Algebra, case: Scenario) -> Outcome:
    candidates = filter(None, (published, published.derived))
    proved = next((c for c in candidates if agrees(c.formula, part.query, case, c.assuming)), None)
    as_query = Query(published.text, substitute(published.formula, part.query.let))
    values = _if_any(part.query, case), _if_any(as_query, case)
    return Outcome(part, _verdict(proved is published), *values, proved)


def _if_any(query: Query, case: Scenario) -> float | None:
    try:
        return answer(query, case)
    except (Absent, InputError):
        return None


def _verdict(agreed: bool) -> Verdict:
    return "agrees" if agreed else "differs"
