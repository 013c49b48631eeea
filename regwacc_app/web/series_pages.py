"""The screen of series, which lists them or shows one."""

from starlette.responses import Response

from regwacc.analysis.series import list_series
from regwacc.report.series_chart import values_chart
from regwacc_app.web.forms import Form
from regwacc_app.web.state import AppState


def series_page(state: AppState, form: Form) -> Response:
    if name := form.text("name"):
        table = list_series(name)
        chart = values_chart(table)
        return state.page("values.html", form=form, path="/series", table=table, chart=chart)
    listed, wanted = list_series(), form.text("find").lower()
    rows = [row for row in listed.rows if wanted in f"{row['name']} {row['title']}".lower()]
    rows.sort(key=lambda row: (row["publisher"] not in ("own", "prices"), not row["count"]))
    return state.page("series.html", form=form, path="/series", rows=rows, remarks=listed.notes)
