"""epitui phase"""

from argparse import Namespace

from epitui.analysis.explore.sizes import STARTS
from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_model_options, add_output_options, scenario_from


def configure(parser: Parser) -> None:
    add_model_options(parser)
    parser.add_argument("x", metavar="X", nargs="?", help="explore.help_phase_x")
    parser.add_argument("y", metavar="Y", nargs="?", help="explore.help_phase_y")
    starts = parser.add_mutually_exclusive_group()
    starts.add_argument("--starts", metavar="N", type=STARTS.read, help="explore.help_starts")
    starts.add_argument(
        "--start", metavar="X Y", nargs=2, action="append", help="explore.help_start"
    )
    add_output_options(parser, csv=True)


def run(args: Namespace, console: Console) -> int:
    scenario = scenario_from(args)

    from epitui.analysis.explore.phase import phase_axes, phase_plane
    from epitui.present.analysis.as_json import equilibrium_json
    from epitui.present.explore.phase import phase_csv, phase_document

    x, y = phase_axes(scenario.model, args.x, args.y)
    across, up = scenario.quantity(x), scenario.quantity(y)
    chosen = [(across.read(first), up.read(second)) for first, second in args.start or ()]
    count = args.starts or STARTS.value
    with console.progress():
        plane = phase_plane(scenario, x, y, chosen or int(count))
    if args.json:
        console.json(
            {
                "x": x,
                "y": y,
                "trajectories": [{"t": run.t, "states": run.states} for run in plane.runs],
                "equilibria": [equilibrium_json(one) for one in plane.analysis.equilibria],
                "notes": [console.wording.message(note) for note in plane.notes],
            }
        )
    elif args.csv:
        console.csv(phase_csv(plane), plane.notes)
    else:
        console.show(phase_document(plane, console.wording))
    return 0
