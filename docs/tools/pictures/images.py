"""Figures and PDF pages as images, and images as small files."""

import io
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image, ImageChops, ImageOps
from scipy.spatial import KDTree

# In pixels. A page shows a picture at about half this width, so it stays sharp on a fine screen.
WIDTH, MARGIN = 1400, 16
COLOURS = 256


def image_of(figure: Figure, width: int = WIDTH) -> Image.Image:
    """A figure at a width in pixels, less any blank border."""
    figure.savefig(file := io.BytesIO(), format="png", dpi=width / figure.get_figwidth(), facecolor="white")
    return trimmed(Image.open(file))


def page_of(pdf: Path, index: int, width: int = WIDTH) -> Image.Image:
    """The page of a PDF with this index, counted from 0, at a width in pixels."""
    import pypdfium2

    with pypdfium2.PdfDocument(pdf) as document:
        page = document[index]
        image: Image.Image = page.render(scale=width / page.get_width()).to_pil().convert("RGB")
    return image


def trimmed(image: Image.Image) -> Image.Image:
    """An image with an even, narrow white margin."""
    image = image.convert("RGB")
    inked = ImageChops.invert(image).getbbox()
    return ImageOps.expand(image.crop(inked), MARGIN, "white")


def outlined(image: Image.Image) -> Image.Image:
    """An image with a grey edge, which shows where a white page or a window ends."""
    return ImageOps.expand(image.convert("RGB"), 2, "#c8ccd2")


def save_with_a_palette(image: Image.Image, file: Path) -> None:
    """Write a PNG with one byte for each pixel, which takes about a third of the room of true colour.

    Half of the palette goes to the commonest shades, which keeps a shaded hull smooth. The other half is spread over
    all the colours, so that a small red dot stays red. White has an entry of its own.
    """
    pixels = np.asarray(image.convert("RGBA")).view(np.uint32)[..., 0]
    packed, which, areas = np.unique(pixels, return_inverse=True, return_counts=True)
    colours = packed.view(np.uint8).reshape(-1, 4)[:, :3]
    # Each colour counts by the square root of its area, or the background would take most of the entries.
    swatch = Image.fromarray(np.repeat(colours, np.ceil(np.sqrt(areas)).astype(int), axis=0)[None])
    palette = [255, 255, 255]
    for method in (Image.Quantize.MEDIANCUT, Image.Quantize.MAXCOVERAGE):
        half = (COLOURS - 1) // 2
        palette += (swatch.quantize(half, method).getpalette() or [])[: 3 * half]  # An older Pillow pads it.
    _, nearest = KDTree(np.reshape(palette, (-1, 3))).query(colours)
    paletted = Image.fromarray(np.asarray(nearest, dtype=np.uint8)[which].reshape(pixels.shape))
    paletted.putpalette(palette)
    paletted.save(file, optimize=True)
