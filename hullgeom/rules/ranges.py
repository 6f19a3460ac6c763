"""What every estimate says of itself."""

from hullgeom.core.findings import Finding


def label(method: str) -> Finding:
    """The note that a result is an estimate."""
    return Finding("estimate", "note", f"This is an estimate, by {method}.")


def on_ranges(method: str, *ranges: tuple[str, float, float, float]) -> list[Finding]:
    """A warning if any quantity is outside its range. Each is its name, its value, the least and the greatest."""
    outside = "; ".join(
        f"{name} is {value:.6g}, and should be from {least:g} to {most:g}"
        for name, value, least, most in ((n, float(f"{v:.3g}"), a, b) for n, v, a, b in ranges if not a <= v <= b)
    )
    if not outside:
        return []
    return [Finding("out-of-range", "warning", f"The estimate is outside the range of {method}: {outside}.")]
