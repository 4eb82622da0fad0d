"""epitui sweep"""

from argparse import Namespace

from epitui.analysis.explore.sizes import SWEEP_POINTS
from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_model_options, add_output_options, scenario_from


def configure(parser: Parser) -> None:
    add_model_options(parser)
    parser.add_argument("name", metavar="NAME", help="explore.help_name")
    parser.add_argument("low", metavar="LOW", help="explore.help_low")
    parser.add_argument("high", metavar="HIGH", help="explore.help_high")
    parser.add_argument("--points", metavar="N", type=SWEEP_POINTS.read, help="explore.help_points")
    parser.add_argument("--log", action="store_true", help="explore.help_log")
    parser.add_argument("--show", metavar="NAME", help="explore.help_show")
    add_output_options(parser, csv=True)


def run(args: Namespace, console: Console) -> int:
    scenario = scenario_from(args)
    quantity = scenario.quantity(args.name)
    low, high = quantity.read(args.low), quantity.read(args.high)

    from epitui.analysis.explore.sweep import sweep
    from epitui.analysis.explore.varying import Interval, compartment
    from epitui.present.analysis.as_json import equilibrium_json, without_counters_json
    from epitui.present.explore.sweep import sweep_csv, sweep_document, sweep_notes

    points = args.points or SWEEP_POINTS.value
    shown = compartment(scenario.model, args.show)
    with console.progress():
        result = sweep(scenario, Interval(quantity.name, low, high, args.log), int(points))
    notes = sweep_notes(result)
    if args.json:
        console.json(
            {
                "parameter": quantity.name,
                "points": [
                    {
                        "value": point.value,
                        "r0": point.r0,
                        "equilibria": [equilibrium_json(one) for one in point.equilibria],
                        "without_counters": without_counters_json(point.analysis),
                    }
                    for point in result.points
                ],
                "thresholds": result.thresholds,
                "bifurcations": [
                    {"kind": one.kind, "value": one.value, "r0": one.r0}
                    for one in result.bifurcations
                ],
                "notes": [console.wording.message(note) for note in notes],
            }
        )
    elif args.csv:
        console.csv(sweep_csv(result), notes)
    else:
        console.show(sweep_document(result, shown, console.wording, list_points=bool(args.points)))
    return 1 if any(point.failed for point in result.points) else 0
