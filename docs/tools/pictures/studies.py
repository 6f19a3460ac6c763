"""The pictures that the design studies save. Each comes from running the manual's own example, for about a minute."""

import re
import subprocess
import sys
from pathlib import Path

from PIL import Image

from pictures.images import trimmed

HOW_TO = Path(__file__).resolve().parents[2] / "how-to" / "design-studies.md"


def study() -> Image.Image:
    """The power for each tonne of 1,000 variants of Series 60."""
    return _saved_by_its_example("study.png")


def freight_rate() -> Image.Image:
    """The required freight rate of the bulk carrier's variants."""
    return _saved_by_its_example("freight-rate.png")


def _saved_by_its_example(picture: str) -> Image.Image:
    """Run the examples that the page has under the same heading as the one that saves this picture."""
    for section in HOW_TO.read_text(encoding="utf-8").split("\n## "):
        script = "\n".join(re.findall(r"```python\n(.*?)```", section, re.S))
        if f'"{picture}"' in script:
            subprocess.run([sys.executable, "-c", script], check=True)
            return trimmed(Image.open(picture))
    raise LookupError(f"No example in {HOW_TO.name} saves {picture}.")
