"""Run the manual's examples, and write their real output into the pages.

    python docs/tools/fill_examples.py [PAGE ...]

Without a page it runs all of them. page_examples.py says which fences are run.
"""

import sys
import tempfile
import traceback
from pathlib import Path

from page_examples import has_examples, pages, with_real_output


def fill(page: Path) -> str:
    """Rewrite one page, and say what became of it."""
    before = page.read_text(encoding="utf-8")
    if not has_examples(before):
        return "has no examples"
    with tempfile.TemporaryDirectory() as folder:
        after = with_real_output(page, Path(folder))
    if after == before:
        return "is up to date"
    if page.read_text(encoding="utf-8") != before:
        return "was edited while its examples ran, and is left as it is"
    page.write_text(after, encoding="utf-8")
    refusals = after.lower().count("\nerror: ") + after.count("\nTraceback ")
    return f"is rewritten. Check the error messages that it shows: {refusals}" if refusals else "is rewritten"


def main(arguments: list[str]) -> int:
    """Fill the pages that are named, or all. The status is 1 if an example fails."""
    status = 0
    for page in [Path(name).resolve() for name in arguments] or pages():
        try:
            print(f"{page.name} {fill(page)}.", flush=True)
        except Exception:
            traceback.print_exc()
            status = 1
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
