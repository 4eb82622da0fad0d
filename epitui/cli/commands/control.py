"""epitui control"""

from argparse import Namespace

from epitui.cli.console import Console
from epitui.cli.parsing import (
    Parser,
    add_model_options,
    add_output_options,
    scenario_from,
    whole_number,
)
from epitui.model.model import Quantity


def configure(parser: Parser) -> None:
    add_model_options(parser)
    parser.add_argument("--use", metavar="NAME", action="append", help="control.help_use")
    # The limits depend on the model, so `optimize` is left to name them.
    steps = Quantity("--steps", 1, whole=True).read
    parser.add_argument("--steps", metavar="N", type=steps, help="control.help_steps")
    add_sweep_cap(parser)
    parser.add_argument("--conditions", action="store_true", help="control.help_conditions")
    add_output_options(parser, csv=True)


def add_sweep_cap(parser: Parser) -> None:
    sweeps = whole_number("--max-sweeps", 1, 1_000_000)
    parser.add_argument("--max-sweeps", metavar="N", type=sweeps, help="control.help_max_sweeps")


def run(args: Namespace, console: Console) -> int:
    scenario, wording = scenario_from(args), console.wording

    from epitui.control.optimize import MAX_SWEEPS, optimize
    from epitui.present.control import optimum as present
    from epitui.present.control.conditions import conditions_json

    steps = None if args.steps is None else int(args.steps)
    with console.progress():
        optimum = optimize(scenario, args.use, steps, max_sweeps=args.max_sweeps or MAX_SWEEPS)
    if args.json:
        extra = {"conditions": conditions_json(scenario.model)} if args.conditions else {}
        console.json(present.control_json(optimum, wording) | extra)
    elif args.csv:
        console.write(present.control_csv(optimum))
    else:
        document = present.control_document(optimum, wording, console.width)
        if args.conditions:
            document += present.conditions_document(scenario.model, wording)
            document += present.costates_document(optimum, wording)
        console.show(document)
    for note in optimum.notes if args.csv else optimum.notes[: not optimum.converged]:
        console.warn(note)
    return 0 if optimum.converged else 1
