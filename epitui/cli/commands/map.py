"""epitui map"""

from argparse import Namespace

from epitui.analysis.explore.sizes import MAP_POINTS
from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_model_options, add_output_options, scenario_from


def configure(parser: Parser) -> None:
    add_model_options(parser)
    parser.add_argument("x", metavar="X", nargs="?", help="explore.help_map_x")
    parser.add_argument("y", metavar="Y", nargs="?", help="explore.help_map_y")
    for flag in ("--x-range", "--y-range"):
        parser.add_argument(flag, metavar="LOW HIGH", nargs=2, help="explore.help_range")
    parser.add_argument(
        "--points", metavar="N", type=MAP_POINTS.read, help="explore.help_map_points"
    )
    parser.add_argument("--log", action="store_true", help="explore.help_log")
    add_output_options(parser, csv=True)


def run(args: Namespace, console: Console) -> int:
    scenario = scenario_from(args)

    from epitui.analysis.explore.r0_map import r0_map
    from epitui.analysis.explore.sweep_defaults import telling_interval, telling_pair
    from epitui.analysis.explore.varying import Interval
    from epitui.present.explore.r0_map import map_csv, map_document, map_notes

    def interval(name: str, limits: list[str] | None) -> Interval:
        if limits is None:
            return telling_interval(scenario, name, log=args.log or None)
        low, high = map(scenario.quantity(name).read, limits)
        return Interval(name, low, high, args.log)

    points = args.points or MAP_POINTS.value
    with console.progress():
        x, y = telling_pair(scenario, args.x, args.y)
        result = r0_map(scenario, interval(x, args.x_range), interval(y, args.y_range), int(points))
    notes = map_notes(result)
    if args.json:
        console.json(
            {
                "x": {"name": x, "values": result.xs},
                "y": {"name": y, "values": result.ys},
                "r0": result.r0,
                "contour": result.contour,
                "notes": [console.wording.message(note) for note in notes],
            }
        )
    elif args.csv:
        console.csv(map_csv(result), notes)
    else:
        console.show(map_document(result, console.wording))
    return 0
