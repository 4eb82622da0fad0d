"""epitui report"""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from epitui.cli.console import Console
from epitui.cli.parsing import Parser, add_model_options, scenario_from
from epitui.errors import ComputationError, InputError
from epitui.present.document import Figure
from epitui.present.report import ReportKind, for_files, rendered
from epitui.storage.files import exists, write_file
from epitui.storage.workspace import file_stem, workspace

_KINDS: dict[str, ReportKind] = {".md": "md", ".markdown": "md", ".tex": "tex"}
_USABLE_FIGURES = {"md": ("png", "svg"), "tex": ("pdf", "png")}
_MOST_FIGURES = 40


def configure(parser: Parser) -> None:
    add_model_options(parser)
    parser.add_argument("-o", "--output", metavar="FILE", required=True, help="report.help_output")
    parser.add_argument("--figures", choices=("png", "svg", "pdf"), help="report.help_figures")
    parser.add_argument("--force", action="store_true", help="report.help_force")
    parser.add_argument("--json", action="store_true", help="cli.json")


def run(args: Namespace, console: Console) -> int:
    path, scenario = workspace().locate(args.output), scenario_from(args)
    kind = _kind(path, args.figures)

    from epitui.present.charts.figures import figure_bytes, require_figures
    from epitui.present.report.contents import compose

    # Plain names, because TeX and Markdown each stumble on spaces and signs in a file's name.
    pictures = [
        path.with_name(f"{file_stem(path.stem)}-figure-{number}.{args.figures}")
        for number in range(1, _MOST_FIGURES + 1 if args.figures else 0)
    ]
    if pictures:
        require_figures()
    for target in [] if args.force else [path, *pictures]:
        if exists(target):
            raise InputError("files.exists", path=str(target))

    wording = for_files(console.wording)
    with console.progress():
        report = compose(scenario, wording)
    charts = [
        (i, block.chart) for i, block in enumerate(report.document) if isinstance(block, Figure)
    ]
    files, names = {}, {}
    for target, (index, chart) in zip(pictures, charts, strict=False):
        files[target], names[index] = figure_bytes(chart, wording, args.figures), target.name
    files[path] = rendered(replace(report, pictures=names), wording, kind).encode()
    for target, content in files.items():
        write_file(target, content, overwrite=args.force)

    written = [str(target) for target in files]
    if args.json:
        notes = [console.wording.message(failure) for failure in report.failures]
        console.json({"report": written[-1], "figures": written[:-1], "notes": notes})
    else:
        console.write(
            "".join(console.wording.say("report.written", path=p) + "\n" for p in written)
        )
    if report.failures:
        raise ComputationError("report.incomplete", problem=report.failures[0])
    return 0


def _kind(path: Path, figures: str | None) -> ReportKind:
    if (kind := _KINDS.get(path.suffix.lower())) is None:
        raise InputError("report.bad_ending", path=str(path))
    if figures and figures not in _USABLE_FIGURES[kind]:
        raise InputError(
            "report.bad_figures", kind=kind, given=figures, usable=_USABLE_FIGURES[kind]
        )
    return kind
