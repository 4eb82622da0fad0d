"""epitui verify"""

from argparse import Namespace

from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_model_options, add_output_options, scenario_from
from epitui.errors import InputError
from epitui.evidence.verdicts import verify
from epitui.model.draft import builtin_ids
from epitui.model.reader import load_model
from epitui.model.scenario import Scenario
from epitui.present.claims import claim_row, overview_document, paper_document
from epitui.work import stage


def configure(parser: Parser) -> None:
    add_model_options(parser, optional=True)
    add_output_options(parser)


def run(args: Namespace, console: Console) -> int:
    changed = bool(args.preset or args.set or args.t_end is not None)
    if args.model is not None:
        scenarios = [scenario_from(args)]
    elif changed:
        raise InputError("claims.needs_model")
    else:
        scenarios = [Scenario.of(load_model(name)) for name in builtin_ids()]

    papers = []
    with console.progress():
        for index, scenario in enumerate(scenarios):
            with stage(index / len(scenarios), (index + 1) / len(scenarios)):
                papers.append((scenario.model, verify(scenario)))
    wording = console.wording
    if args.json:
        console.json([claim_row(model, each, wording) for model, found in papers for each in found])
    elif args.model is None:
        console.show(overview_document(papers, wording))
    else:
        console.show(paper_document(*papers[0], wording, own_values=not changed))
    return 0
