"""The grid of WACCs over two inputs that stands with a set."""

from dataclasses import dataclass
from decimal import Decimal

from regwacc.analysis.sensitivity import NUDGES
from regwacc.analysis.varying import Sensitivity, sensitivity_of
from regwacc.errors import InputError
from regwacc.market.known import Market
from regwacc.sets.parameter_set import ParameterSet
from regwacc_app.web.forms import Form

USUAL = "risk_free_pct", "market_premium_pct", "asset_beta", "gearing_pct"
MOST_SHOWN = 400


@dataclass
class Grid:
    """The grid's choices, and its result or else why there is none."""

    names: list[str]  # the inputs that can be varied
    chosen: list[str]
    sector: str
    result: Sensitivity | None = None
    problem: str = ""


def grid_of(result: ParameterSet, form: Form, market: Market) -> Grid | None:
    """Vary the inputs that the form names. By default two usual ones move two steps either way."""
    sector = form.text("sector")
    sector = sector if sector in result.method.sectors else next(iter(result.method.sectors))
    row = result.sector(sector)[0]
    by_hand = {key.rpartition(".")[2] for key in result.what_if}
    names = [name for name in row.inputs if name in NUDGES]
    free = [name for name in dict.fromkeys([*USUAL, *names]) if name in {*names} - by_hand]
    if row["wacc_pct"] is None or len(free) < 2:
        return None
    down = form.text("down") if form.text("down") in free else free[0]
    free_across = [name for name in free if name != down]
    across = form.text("across") if form.text("across") in free_across else free_across[0]
    grid = Grid(free, [down, across], sector)
    vary: dict[str, str | list[Decimal]] = {}
    for name, field in (down, "down"), (across, "across"):
        values = form.text(f"{field}_values")
        if values and form.text(field) in ("", name):  # and so not meant for another input
            vary[name] = values
        else:
            vary[f"{name}+"] = [Decimal(NUDGES[name]) * step / 2 for step in range(-2, 3)]
    try:
        varied = sensitivity_of(result, market, vary, sector)
        if len(varied.grids[0][1]) > MOST_SHOWN:
            raise InputError(f"The screen shows at most {MOST_SHOWN} cells. Take larger steps.")
        grid.result = varied
    except InputError as error:
        grid.problem = str(error)
    return grid
