"""The screen on which the home's methods are chosen, and a method file is uploaded."""

from collections.abc import Sequence

from starlette.datastructures import UploadFile
from starlette.responses import Response

from regwacc.errors import InputError
from regwacc.method.file import name_of
from regwacc.sets.own_methods import keep_method, kept_methods
from regwacc.settings import choose_home_methods, home_methods
from regwacc_app.web.forms import Form
from regwacc_app.web.state import AppState, Outcome, is_open, name_of_choice
from warehouse.home import now

CHOSEN = "use."  # the prefix of a method's checkbox


def methods_page(state: AppState, form: Form) -> Response:
    chosen = []
    with form.catching():
        chosen = list(map(name_of_choice, home_methods()))
    return state.page(
        "methods.html",
        form=form,
        path="/methods",
        menu=state.menu(now().year),
        chosen=chosen,
        default=next(iter(chosen), ""),
    )


def choose(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    ticked = [name.removeprefix(CHOSEN) for name in form.typed if name.startswith(CHOSEN)]
    methods = [state.method(name) for name in dict.fromkeys([form.text("method"), *ticked])]
    for method in filter(is_open, methods):
        raise InputError(f"{method.name} needs a country and an industry, so it stores no set.")
    choose_home_methods([method.path or method.name for method in methods])
    names = ", ".join(method.name for method in methods)
    line = f"A scheduled refresh now stores {names}. The default is {methods[0].name}."
    return state.show(Outcome([line]), "/methods")


def upload(state: AppState, form: Form, files: Sequence[UploadFile]) -> Response:
    outcome, view = Outcome(), ""
    for path in state.uploads.paths(state.uploads.add(files)):
        try:
            if name_of(path) in state.own_methods().keys() - kept_methods().keys():
                raise InputError(f"{path.name}: another file has this name already. Rename it.")
            method, is_replacing = keep_method(path)
        except InputError as error:
            outcome.problems.append(f"{error} It was not kept.")
        else:
            how = "replaces the earlier file of" if is_replacing else "is kept as"
            outcome.lines.append(f"{path.name} {how} the method {method.name}.")
            view = Form({"method": method.name}).address("/")
    outcome.link = (view, "See its set") if view else None
    return state.show(outcome, "/methods")
