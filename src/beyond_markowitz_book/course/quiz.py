"""Writing the question banks' folder. A file that is there is never touched."""

from pathlib import Path

from beyond_markowitz_book import contents
from beyond_markowitz_book.course.banks import group
from beyond_markowitz_book.course.canvas import canvas_zip
from beyond_markowitz_book.course.kit import filled, require_key
from beyond_markowitz_book.course.moodle import moodle_xml
from beyond_markowitz_book.course.problems import problems_of
from beyond_markowitz_book.sources import PublishingError, write_missing


def write_banks(root: Path, target: Path, key: str, count: int) -> int:
    """Write both banks and their instructions, and return the number of problems."""
    require_key(key)
    if count < 1:
        raise PublishingError(f"--variants is {count}. Give 1 or more.")
    groups = []
    for page in (x for x in contents.all_pages(root) if x.suffix == ".ipynb"):
        heading = contents.read_notebook(page).cells[0].source.strip().split("\n")[0]
        number, name = contents.chapter_number(page.name), heading.removeprefix("# ")
        chapter = name if number is None else f"{number:02} {name}"
        groups += [group(chapter, x, key, count) for x in problems_of(page)]
    if not groups:
        raise PublishingError(
            "These chapters have no practice problem to make a bank of."
        )
    title = contents.title(root)
    files = {
        "moodle.xml": moodle_xml(title, groups),
        "canvas.zip": canvas_zip(title, groups),
    }
    for name, content in files.items():
        if (old := target / name).is_file() and old.read_bytes() != content:
            raise PublishingError(
                f"{old} is another bank: its key, chapters, variants or problems "
                "differ. Name a new folder, or move it away."
            )
    readme = filled("banks.md", problems=len(groups), count=count)
    write_missing(target, files | {"README.md": readme.encode()})
    return len(groups)
