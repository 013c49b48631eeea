"""Version 0.1's function that draws all of a report's charts."""

from regwacc.market.known import Market
from regwacc.report.charts import (
    betas,
    bridge,
    earlier_sets,
    history,
    made_of,
    sensitivities,
    yields,
)
from regwacc.report.drawing import Chart
from regwacc.report.fan_chart import outlook_of
from regwacc.sets.parameter_set import ParameterSet


def all_charts(result: ParameterSet, market: Market) -> dict[str, Chart]:
    earlier = earlier_sets(result, market)
    return {
        "composition": made_of(result),
        "yields": yields(result, market),
        "betas": betas(result, market),
        "history": history(result, earlier),
        "bridge": bridge(result, earlier[-1] if earlier else result),
        "outlook": outlook_of(result, market),
        "sensitivity": sensitivities(result),
    }
