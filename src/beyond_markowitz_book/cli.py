"""The ``beyond-markowitz`` command."""

import argparse
import gc
import io
import sys
import tempfile
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from platformdirs import user_cache_path

from beyond_markowitz_book.site.server import loopback_server
from beyond_markowitz_book.sources import PublishingError, book_root

_NAME = "beyond-markowitz"


def _book(options: argparse.Namespace) -> Path:
    """The folder of the pages to work from, with only the chosen chapters."""
    # Sphinx and nbformat take seconds to import, which --help should not pay.
    from beyond_markowitz_book.copying import MARK
    from beyond_markowitz_book.edition import edition

    root = options.book or (Path.cwd() if Path(MARK).exists() else book_root())
    return edition(root.resolve(), options.chapters, options.cache)


def _tell_kept(kept: list[str]) -> None:
    if kept:
        print(f"Kept your own {', '.join(kept)}. For fresh copies, name a new folder.")


def _build(options: argparse.Namespace) -> int:
    from beyond_markowitz_book.site.build import build_site

    build_site(
        _book(options), options.dir, options.cache, options.draft, options.pyodide
    )
    print(f"The book is ready. Open {(options.dir / 'index.html').resolve().as_uri()}")
    return 0


def _serve(options: argparse.Namespace) -> int:
    with loopback_server(options.dir, options.port) as server:
        _build(options)
        address = f"http://127.0.0.1:{server.server_port}/"
        print(f"Serving it at {address} until you press Ctrl-C.", flush=True)
        try:
            server.serve_forever()
        except KeyboardInterrupt:
            print()
    return 0


def _lab(options: argparse.Namespace) -> int:
    from beyond_markowitz_book.notebooks.lab import copy_chapters, launch

    solutions = not options.no_solutions
    copied, kept = copy_chapters(
        _book(options), options.dir, solutions=solutions, plain=options.plain
    )
    print(f"Copied {len(copied)} files to {options.dir.resolve()}")
    _tell_kept(kept)
    if kept and not solutions:
        print("The notebooks that were kept may still hold their solutions.")
    return 0 if options.no_launch else launch(options.dir, options.allow_root)


def _sheets(options: argparse.Namespace) -> int:
    from beyond_markowitz_book.course.kit import write_course

    written, kept = write_course(_book(options), options.dir, options.key)
    print(f"Wrote {len(written)} files to {options.dir.resolve()}. See its README.md.")
    _tell_kept(kept)
    return 0


def _quiz(options: argparse.Namespace) -> int:
    from beyond_markowitz_book.course.quiz import write_banks

    count = write_banks(_book(options), options.dir, options.key, options.variants)
    print(f"{count} problems are in {options.dir.resolve()}. See its README.md.")
    return 0


def _copy(options: argparse.Namespace) -> int:
    from beyond_markowitz_book.copying import copy_book

    written, kept = copy_book(book_root(), options.dir)
    print(f"Wrote {len(written)} files to {options.dir.resolve()}. See its README.md.")
    _tell_kept(kept)
    return 0


def _pdf(options: argparse.Namespace) -> int:
    from beyond_markowitz_book.pdf.printing import build_pdf

    if options.file.exists() and not options.overwrite:
        raise PublishingError(
            f"{options.file} exists. Name another file, or pass --overwrite."
        )
    build_pdf(_book(options), options.file, options.cache, options.draft)
    print(f"The book is ready. Open {options.file.resolve()}")
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=_NAME, description="Read Beyond Markowitz as a website or in JupyterLab."
    )
    parser.add_argument("--version", action="version", version=metadata.version(_NAME))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, summary: str, folder: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=summary, description=summary)
        added.add_argument(
            "dir",
            nargs="?",
            type=Path,
            default=Path(folder),
            metavar="DIR",
            help=f"the folder to write to (default: {folder})",
        )
        return added

    build = command("build", "write the static site", f"{_NAME}-site")
    build.set_defaults(run=_build)
    serve = command("serve", "build the site if needed, and serve it", f"{_NAME}-site")
    serve.set_defaults(run=_serve)
    serve.add_argument("--port", type=int, default=8000, help="default: 8000")
    summary = "write the book as a PDF"
    pdf = commands.add_parser("pdf", help=summary, description=summary)
    pdf.set_defaults(run=_pdf)
    pdf.add_argument(
        "file",
        nargs="?",
        type=Path,
        default=Path(f"{_NAME}.pdf"),
        metavar="FILE",
        help=f"the file to write (default: {_NAME}.pdf)",
    )
    pdf.add_argument("--overwrite", action="store_true", help="replace FILE")
    for builder in (build, serve, pdf):
        builder.add_argument(
            "--cache",
            type=Path,
            default=user_cache_path(_NAME),
            metavar="DIR",
            help="where to keep work between builds (default: your cache folder)",
        )
        builder.add_argument(
            "--draft",
            default="",
            metavar="NAME",
            help="build only the notebooks whose names start with NAME, such as 03",
        )
    for builder in (build, serve):
        builder.add_argument(
            "--pyodide",
            type=Path,
            metavar="DIR",
            help="put this unpacked Pyodide release in the site, in place of its CDN",
        )

    lab = command("lab", "copy the chapters and open JupyterLab", f"{_NAME}-notebooks")
    lab.set_defaults(run=_lab)
    lab.add_argument("--no-launch", action="store_true", help="only copy")
    lab.add_argument(
        "--allow-root", action="store_true", help="let JupyterLab run as root"
    )
    lab.add_argument(
        "--no-solutions", action="store_true", help="leave out the worked solutions"
    )
    lab.add_argument(
        "--plain", action="store_true", help="write no MyST, for Colab or VS Code"
    )

    sheets = command(
        "sheets", "write graded sheets, an exam and a project", f"{_NAME}-course"
    )
    sheets.set_defaults(run=_sheets)
    quiz = command(
        "quiz", "write question banks for Moodle and Canvas", f"{_NAME}-quiz"
    )
    quiz.set_defaults(run=_quiz)
    quiz.add_argument(
        "--variants", type=int, default=30, help="of each problem (default: 30)"
    )
    for keyed in (sheets, quiz):
        keyed.add_argument(
            "--key", required=True, help="a secret phrase, which draws the numbers"
        )
    for each in (build, serve, pdf, lab, sheets, quiz):
        each.add_argument(
            "--chapters", metavar="LIST", help="take only these, such as 1-4,10,12"
        )
        each.add_argument(
            "--book",
            type=Path,
            metavar="DIR",
            help="work from this copy of the book (default: the copy that you are in, "
            "or else the installed book)",
        )
    copy = command("copy", "make a copy of the book to edit", f"{_NAME}-book")
    copy.set_defaults(run=_copy)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        # A pipe on Windows has a code page, which may lack a letter of a folder's name.
        if isinstance(stream, io.TextIOWrapper) and stream.errors != "backslashreplace":
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        with tempfile.TemporaryDirectory() as scratch:
            vars(options).setdefault("cache", Path(scratch))
            return options.run(options)
    except (PublishingError, OSError) as error:
        print(f"{_NAME}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def console() -> int:
    """``main``, for the console script, which has the process to itself."""
    # jsonschema can do without this parser of web addresses, which takes 2 s to load.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    gc.set_threshold(100_000)
    return main()
