"""epitui simulate"""

from argparse import Namespace
from dataclasses import asdict

from epitui.cli.console import Console
from epitui.cli.parsing import (
    Parser,
    add_model_options,
    add_output_options,
    scenario_from,
    whole_number,
)
from epitui.errors import Message
from epitui.model.model import METHODS, Quantity
from epitui.model.scenario import MAX_POINTS, RUN_SETTINGS
from epitui.present.framing import Framing


def configure(parser: Parser) -> None:
    add_model_options(parser)
    parser.add_argument("--method", choices=METHODS, help="run.help_method")
    parser.add_argument("--steps", metavar="N", type=RUN_SETTINGS["steps"].read, help="run.steps")
    parser.add_argument("--tol", metavar="X", type=RUN_SETTINGS["tol"].read, help="run.tol")
    times = parser.add_mutually_exclusive_group()
    points = whole_number("--points", 2, MAX_POINTS)
    times.add_argument("--points", metavar="N", type=points, help="run.help_points")
    time = Quantity("--at", 0, 0, RUN_SETTINGS["t_end"].high)
    times.add_argument("--at", metavar="T", type=time.read, action="append", help="run.help_at")
    parser.add_argument("--log-time", action="store_true", help="run.help_log_time")
    parser.add_argument("--log-value", action="store_true", help="run.help_log_value")
    add_output_options(parser, csv=True)


def run(args: Namespace, console: Console) -> int:
    scenario = scenario_from(args)
    scenario = scenario.with_method(args.method or scenario.method)
    for name, methods in (("steps", ("euler", "rk4")), ("tol", ("rkf45",))):
        if getattr(args, name) is not None:
            scenario = scenario.with_setting(name, getattr(args, name))
            if scenario.method not in methods:
                console.warn(Message("run.unused_option", name=name, methods=methods))

    from epitui.present.runs import run_csv, run_document
    from epitui.solver.peaks import highest
    from epitui.solver.simulate import DEFAULT_POINTS, simulate

    with console.progress():
        result = simulate(scenario, points=args.points or DEFAULT_POINTS, at=args.at)
    notes = [*scenario.broken_assumptions(), *result.notes]
    if args.json:
        console.json(
            {
                "t": result.t,
                "states": result.states,
                "method": scenario.method,
                **asdict(result.statistics),
                "peaks": {name: asdict(highest(result, name)) for name in scenario.model.states},
                "notes": [console.wording.message(note) for note in notes],
            }
        )
    elif args.csv:
        console.csv(run_csv(result), notes)
    else:
        framing = Framing(log_time=args.log_time, log_value=args.log_value)
        listed = bool(args.at or args.points)
        console.show(run_document(result, console.wording, framing, list_points=listed))
    return 0
