"""epitui analyze"""

import sys
from argparse import Namespace

from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_model_options, add_output_options, scenario_from


def configure(parser: Parser) -> None:
    add_model_options(parser)
    algebra = parser.add_mutually_exclusive_group()
    algebra.add_argument("--no-formula", action="store_true", help="analysis.help_no_formula")
    algebra.add_argument("--formula", action="store_true", help="analysis.help_formula")
    add_output_options(parser)


def run(args: Namespace, console: Console) -> int:
    scenario = scenario_from(args)

    from epitui.analysis.algebra.formula import algebra_of
    from epitui.analysis.analyze import analyze
    from epitui.present.analysis.as_json import MACHINE, analysis_json
    from epitui.present.analysis.sections import analysis_document, formulas_section

    analysis = analyze(scenario)
    if args.json:
        document = analysis_json(analysis, console.wording)
        if args.formula:
            r0 = algebra_of(scenario.model).valid_for(scenario, analysis.next_generation).r0
            document["r0_formula"] = r0 and MACHINE.formula(r0)
        console.json(document)
        return 0
    console.show(analysis_document(analysis, console.wording))
    if analysis.r0 is not None and not args.no_formula:
        console.write("\n")
        sys.stdout.flush()  # numbers never wait for algebra
        console.show(formulas_section(analysis, console.wording, algebra_of(scenario.model)))
    return 0
