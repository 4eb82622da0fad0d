"""epitui strategies"""

from argparse import Namespace

from epitui.cli.commands.control import add_sweep_cap
from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_model_options, add_output_options, scenario_from
from epitui.errors import Message


def configure(parser: Parser) -> None:
    add_model_options(parser)
    add_sweep_cap(parser)
    add_output_options(parser, csv=True)


def run(args: Namespace, console: Console) -> int:
    scenario = scenario_from(args)

    from epitui.control.optimize import MAX_SWEEPS
    from epitui.control.strategies import strategies
    from epitui.present.control import strategies as present

    with console.progress():
        rows = strategies(scenario, max_sweeps=args.max_sweeps or MAX_SWEEPS)
    if args.json:
        console.json(present.strategies_json(rows))
    elif args.csv:
        console.write(present.strategies_csv(rows))
    else:
        console.show(present.strategies_document(rows, console.wording))
    failed = [row for row in rows if not row.converged]
    for row in failed:
        name = present.strategy_name(row, console.wording)
        console.warn(Message("control.strategy_failed", name=name, reason=row.optimum.notes[0]))
    return 1 if failed else 0
