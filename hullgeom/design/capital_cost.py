"""What the capital costs each year, if the ship's net present value is to be zero."""

import math

from hullgeom.design.cost_methods import CostItem, CostMethod, CostWork, customary


def annuity(rate: float, years: float) -> float:
    """The present value of 1 at the end of each year. The rate is a fraction."""
    if not rate:
        return years
    return -math.expm1(-years * math.log1p(rate)) / rate  # (1 − (1 + r)^−n)/r, which would cancel at a small rate.


def capital_items(work: CostWork, method: CostMethod, building: float) -> list[CostItem]:
    """The loan's instalment, and the owner's own outlay and the scrap value, each spread over the ship's life."""
    work.clause = "Capital"
    life = customary(work, method, "life", "Life of the ship and the loan, n", "years")
    borrowed = customary(work, method, "loan_share", "Loan as a share of the building cost, f", "%") / 100
    interest = customary(work, method, "interest", "Interest, i", "%") / 100
    discount = customary(work, method, "discount_rate", "Discount rate, r", "%") / 100
    scrap = customary(work, method, "scrap_share", "Scrap value as a share of the building cost, s", "%") / 100
    factor = work.step("annuity", "Annuity factor, a = (1 − (1 + r)^−n)/r", annuity(discount, life))
    return [
        CostItem("instalment", borrowed * building / annuity(interest, life), "f K i/(1 − (1 + i)^−n)"),
        CostItem("own capital", (1 - borrowed) * building / factor, "(1 − f) K/a"),
        CostItem("scrap value", -scrap * building / (1 + discount) ** life / factor, "−s K/((1 + r)^n a)"),
    ]
