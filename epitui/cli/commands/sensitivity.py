"""epitui sensitivity"""

from argparse import Namespace
from typing import TYPE_CHECKING

from epitui.analysis.explore.sizes import SAMPLES, SEED, SPREAD
from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_model_options, add_output_options, scenario_from

if TYPE_CHECKING:
    from epitui.analysis.explore.prcc import Prcc


def configure(parser: Parser) -> None:
    add_model_options(parser)
    parser.add_argument("--prcc", action="store_true", help="explore.help_prcc")
    parser.add_argument("--seed", metavar="N", type=SEED.read, help="explore.help_seed")
    parser.add_argument("--samples", metavar="N", type=SAMPLES.read, help="explore.help_samples")
    parser.add_argument("--spread", metavar="SHARE", type=SPREAD.read, help="explore.help_spread")
    parser.add_argument("--peak", metavar="NAME", help="explore.help_peak")
    add_output_options(parser, csv=True)


def run(args: Namespace, console: Console) -> int:
    scenario = scenario_from(args)

    from epitui.analysis.explore.prcc import prcc
    from epitui.analysis.explore.sensitivity import elasticities
    from epitui.analysis.explore.varying import r0_at
    from epitui.present.document import Heading
    from epitui.present.explore import sensitivity as present
    from epitui.present.runs import scenario_title

    wording, sampled = console.wording, None
    with console.progress():
        values = elasticities(scenario)
        notes = present.elasticity_notes(scenario, values)
        if args.prcc or args.samples or args.spread or args.peak:
            sampled = prcc(
                scenario,
                samples=int(args.samples or SAMPLES.value),
                seed=int(args.seed or SEED.value),
                spread=args.spread or SPREAD.value,
                peak_of=args.peak,
            )
            notes += present.prcc_notes(scenario, sampled, wording)
    notes = list({wording.message(note): note for note in notes}.values())
    if args.json:
        console.json(
            {
                "r0": r0_at(scenario, {}),
                "elasticities": values,
                **({"prcc": _prcc_json(sampled)} if sampled else {}),
                "notes": [wording.message(note) for note in notes],
            }
        )
    elif args.csv:
        console.csv(present.sensitivity_csv(scenario, values, sampled), notes)
    else:
        console.show(
            [
                Heading(scenario_title(scenario, wording)),
                *present.sensitivity_document(scenario, values, wording, console.width),
                *(
                    present.prcc_document(scenario, sampled, wording, console.width)
                    if sampled
                    else []
                ),
            ]
        )
    return 0


def _prcc_json(sampled: "Prcc") -> dict[str, object]:
    outcomes = {"r0": sampled.r0, "peak": sampled.peak}
    return {
        **{key: one.coefficients for key, one in outcomes.items()},
        "p_values": {key: one.p_values for key, one in outcomes.items()},
        "failed": {key: one.failed for key, one in outcomes.items()},
        "peak_of": sampled.peak_of,
        "samples": sampled.samples,
        "seed": sampled.seed,
        "ranges": {one.name: [one.low, one.high] for one in sampled.ranges},
    }
