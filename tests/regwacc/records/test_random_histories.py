"""In any order of events, an approved set stays and `rebuild` gives the same versions."""

import random

import pytest

import regwacc
from regwacc.report.publishing import publish
from tests.support import own_csv, rows, write
from warehouse.home import now

YEARS = 2020, 2021
METHOD = """
title = "Made up"
country = "DE"
formula.wacc = "vanilla"
sectors.water.asset_beta = 0.4

[inputs]
risk_free_pct = {{ rule = "series", series = "rate_pct", year = 0, carry = false }}
country_premium_pct = 0
debt_premium_pct = {}
market_premium_pct = 5
gearing_pct = 50
"""


class Model:
    """What the home should hold, worked out without regwacc. The WACC is Rf + 2 + premium / 2."""

    def __init__(self, home, chance):
        self.home, self.chance = home, chance
        self.loads, self.versions, self.approved, self.past = {}, {}, {}, []
        self.edit()

    def current(self, year):
        rates = [rate for own_year, rate in self.loads.values() if own_year == year]
        return rates[-1] + 2 + self.premium / 2 if rates else None

    def applying(self, year):
        return (
            self.versions[year, self.approved[year]]
            if year in self.approved
            else self.current(year)
        )

    def edit(self, year=None):
        self.premium = self.chance.randint(1, 3)
        write("m.toml", METHOD.format(self.premium))

    def load(self, year):
        rate = self.chance.randint(4, 2000) / 256 + 1
        path = write(f"{rate}-{self.chance.random()}.csv", own_csv(("rate_pct", year, rate)))
        self.loads[regwacc.import_data(path).loaded[0].load_id] = year, rate

    def withdraw(self, year):
        if self.loads:
            load_id = self.chance.choice(list(self.loads))
            regwacc.withdraw_loads([load_id])
            del self.loads[load_id]

    def refresh(self, year, on_request=False):
        before = dict(self.versions)
        publish([regwacc.load_method("m.toml")], [year], on_request=on_request)
        self.versions = {(y, version): wacc for y, version, wacc in self.stored()}
        assert before.items() <= self.versions.items()
        closed = self.approved.keys() - ({year} if on_request else set())
        assert not closed & {y for y, _ in self.versions.keys() - before.keys()}
        if year not in closed and self.current(year) is not None:
            assert self.versions[
                max(key for key in self.versions if key[0] == year)
            ] == self.current(year)

    def store(self, year):
        self.refresh(year, on_request=True)

    def approve(self, year):
        if year not in self.approved and (own := [v for y, v in self.versions if y == year]):
            self.approved[year] = self.chance.choice(own)
            regwacc.approve_set("m.toml", year, "The board", stored=self.approved[year])

    def revoke(self, year):
        if self.approved.pop(year, None):
            regwacc.revoke_set("m.toml", year, "The court", "Annulled")

    def lose_the_warehouse(self, year):
        before = regwacc.list_sets().records(), self.stored()
        (self.home / "warehouse.duckdb").unlink(missing_ok=True)
        for approved_year in self.approved:
            assert shown(approved_year) == self.applying(approved_year)
        regwacc.rebuild_warehouse()
        assert (regwacc.list_sets().records(), self.stored()) == before

    def stored(self):
        return [
            tuple(r.values())
            for r in regwacc.run_sql(
                "SELECT year, version, wacc_pct FROM set_rows ORDER BY ALL"
            ).rows
        ]

    def check(self):
        for year in YEARS:
            assert shown(year) == self.applying(year)
        for year, version in self.approved.items():
            view = f"SELECT version, wacc_pct FROM parameter_sets WHERE year = {year}"
            assert rows(view) == [(version, self.applying(year))]
            self.past.append((now(), year, self.applying(year)))


def shown(year, **options):
    wacc = regwacc.derive("m.toml", year, **options).rows[0]["wacc_pct"]
    return wacc and float(wacc)


@pytest.mark.parametrize("seed", [1])
def test_an_approved_set_never_changes_and_rebuild_gives_the_same_versions(seed, home):
    chance = random.Random(seed)
    model = Model(home, chance)
    steps = [model.load, model.store, model.approve] * 2
    steps += [model.withdraw, model.refresh, model.revoke, model.edit, model.lose_the_warehouse]
    opening = [(step, chance.choice(YEARS)) for step in chance.choices(steps, k=8)]
    opening += [(step, 2020) for step in (model.load, model.store, model.approve)]
    rest = [*chance.choices(steps, k=20), model.lose_the_warehouse]
    for step, year in opening + [(step, chance.choice(YEARS)) for step in rest]:
        step(year)
        model.check()
    assert model.past
    for at, year, wacc in model.past:
        assert shown(year, as_of=at) == wacc
    for (year, version), wacc in model.versions.items():
        assert shown(year, stored=version) == wacc
