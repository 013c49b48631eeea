"""The publishers and their series, as data. Pulling, parsing, checks and reports all read this."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple

Frequency = Literal["daily", "monthly", "quarterly", "yearly"]

INTEREST = "per cent a year"
EURO_AREA = "U2"


class Publisher(NamedTuple):
    """A site that regwacc downloads from."""

    title: str
    base: str
    credit: str
    accept: str = ""  # asks an SDMX service for CSV


PUBLISHERS = {
    "ecb": Publisher(
        "ECB",
        "https://data-api.ecb.europa.eu/service",
        "Source: European Central Bank, ECB Data Portal, where the data is free of charge. The "
        "averages and spreads are regwacc's calculations.",
        "text/csv",
    ),
    "oecd": Publisher(
        "OECD",
        "https://sdmx.oecd.org/public/rest",
        "Source: OECD, OECD Data Explorer. The averages are regwacc's calculations, and not the "
        "OECD's.",
        "application/vnd.sdmx.data+csv",
    ),
    "damodaran": Publisher(
        "Damodaran",
        "https://pages.stern.nyu.edu/~adamodar/pc",
        "Source: Aswath Damodaran, Stern School of Business, New York University: betas by "
        "industry, country default spreads, and corporate spreads by rating. He cautions that he "
        "did not make these data for use in court or in policy debates, and that he changes his "
        "methods from year to year.",
    ),
}


@dataclass(frozen=True, kw_only=True)
class Family:
    """A feed of like series, such as the yields of all countries.

    A series' name is the family's, followed by its code in lower case if the key has a `{}`.
    """

    name: str  # the publisher, a point, and what is measured
    measure: str  # a short name for it, in `status`
    title: str  # of one series; `{}` stands for its country or code
    plural: str  # the title of them all
    feed: str
    key: str  # the flow, a slash and the SDMX key; `{}` stands for the code, and a blank for any
    dimensions: str  # the names of the key's parts
    frequency: Frequency
    unit: str
    plausible: tuple[float, float]
    credit: str
    terms: str = ""  # on reuse, beyond the publisher's own
    caution: str = ""  # said wherever a series is used
    # What the code is. All countries come in one request, as the OECD allows only 60 an hour.
    code: Literal["country", "country or euro area", "currency", "listed", ""] = ""
    members: tuple[tuple[str, str], ...] = ()  # each listed code, and how the key spells it
    retired: tuple[str, str] = ("", "")  # the key and the dimensions in older downloads
    is_always_pulled: bool = False

    @property
    def publisher(self) -> str:
        """The key of the family's publisher in `PUBLISHERS`."""
        return self.name.partition(".")[0]

    def name_of(self, code: str) -> str:
        """Return the name of the series with this code."""
        return f"{self.name}.{code}".lower() if self.code else self.name

    def has(self, code: str) -> bool:
        """Return whether a code, in capitals, can be that of one of the family's series."""
        if self.code == "listed":
            return code in dict(self.members)
        shapes = {
            "country": "[A-Z]{2}",
            "country or euro area": "[A-Z]{2}|U2",
            "currency": "[A-Z]{3}",
        }
        return bool(re.fullmatch(shapes.get(self.code, ""), code))

    def key_of(self, code: str) -> str:
        """Return the flow and key of the series with this code."""
        return self.key.format(dict(self.members).get(code, code))


MARKETS = "freq ref_area currency provider_fm instrument_fm provider_fm_id data_type_fm"
PRICES = "freq ref_area adjustment icp_item data_provider icp_suffix"
OLD_PRICES = "freq ref_area adjustment icp_item sts_institution icp_suffix"
RATES = -5, 150  # the OECD has Russia at 110.55 in April 1999

FAMILIES = [
    Family(
        name="ecb.yield_pct", measure="yield", title="{}'s 10-year yield", plural="10-year yields",
        feed="IRS", key="IRS/M.{}.L.L40.CI.0000..N.Z", code="country",
        dimensions="freq ref_area ir_type tr_type maturity_cat bs_count_sector currency_trans "
        "ir_bus_cov ir_fv_type",
        frequency="monthly", unit=INTEREST, plausible=RATES, is_always_pulled=True,
        credit="ECB: long-term interest rates for convergence purposes (IRS).",
    ),
    Family(
        name="ecb.euribor_pct", measure="euribor", title="{} EURIBOR", plural="EURIBOR",
        feed="FM", key="FM/M.U2.EUR.RT.MM.{}.HSTA", dimensions=MARKETS, code="listed",
        members=(
            ("1M", "EURIBOR1MD_"), ("3M", "EURIBOR3MD_"), ("6M", "EURIBOR6MD_"),
            ("12M", "EURIBOR1YD_"),
        ),
        frequency="monthly", unit=INTEREST, plausible=RATES, is_always_pulled=True,
        credit="ECB: financial market data (FM).",
        terms="EURIBOR belongs to the European Money Markets Institute, whose terms govern its "
        "reuse.",
    ),
    Family(
        name="ecb.loan_rate_pct", measure="loan", title="banks' loan rate in {}",
        plural="loan rates", feed="MIR", key="MIR/M.{}.B.A2A.A.R.A.2240.EUR.N", code="country",
        dimensions="freq ref_area bs_rep_sector bs_item maturity_not_irate data_type_mir "
        "amount_cat bs_count_sector currency_trans ir_bus_cov",
        frequency="monthly", unit=INTEREST, plausible=RATES, is_always_pulled=True,
        credit="ECB: banks' interest rates on new loans to companies (MIR).",
    ),
    Family(
        name="ecb.inflation_pct", measure="inflation", title="{}'s inflation", plural="inflation",
        feed="HICP-ANR", key="HICP/M.{}.N.000000.4D0.ANR", dimensions=PRICES,
        code="country or euro area", retired=("ICP/M.{}.N.000000.4.ANR", OLD_PRICES),
        frequency="monthly", unit="per cent over a year before",
        plausible=(-30, 5000),  # Bulgaria's rate passed 500 in 1997
        credit="ECB: harmonised index of consumer prices (HICP), the annual rate of change.",
    ),
    Family(
        name="ecb.price_index", measure="price index", title="{}'s consumer price index",
        plural="price indices", feed="HICP-INX", key="HICP/M.{}.N.000000.4D0.INX",
        dimensions=PRICES, code="country or euro area",
        retired=("ICP/M.{}.N.000000.4.INX", OLD_PRICES),
        frequency="monthly", unit="index points", plausible=(0.0001, 100_000),
        credit="ECB: harmonised index of consumer prices (HICP).",
    ),
    Family(
        name="ecb.expected_inflation_pct", measure="expected inflation",
        title="forecasters' longer-term inflation", plural="expected inflation", feed="SPF",
        key="SPF/Q.U2.HICP.POINT.LT.Q.AVG",
        dimensions="freq ref_area fct_topic fct_breakdown fct_horizon survey_freq fct_source",
        frequency="quarterly", unit="per cent", plausible=(-5, 30),
        credit="ECB: Survey of Professional Forecasters (SPF).",
    ),
    Family(
        name="ecb.aaa_spot_pct", measure="AAA spot rate", title="the euro area's {} AAA spot rate",
        plural="AAA spot rates", feed="YC", key="YC/B.U2.EUR.4F.G_N_A.SV_C_YM.{}",
        dimensions=MARKETS, code="listed",
        members=tuple((f"{years}Y", f"SR_{years}Y") for years in (5, 10, 15, 20, 30)),
        frequency="daily", unit=INTEREST, plausible=RATES,
        credit="ECB: the yield curve of the euro area's AAA government bonds (YC).",
        caution="the ECB's spot rates are continuously compounded, and are used as they are.",
    ),
    Family(
        name="ecb.exchange_rate", measure="exchange rate", title="the euro's rate in {}",
        plural="exchange rates", feed="EXR", key="EXR/D.{}.EUR.SP00.A", code="currency",
        dimensions="freq currency currency_denom exr_type exr_suffix",
        frequency="daily", unit="units for one euro", plausible=(0.0001, 10_000_000),
        credit="ECB: the euro's reference exchange rates (EXR).",
    ),
    Family(
        name="oecd.yield_pct", measure="yield", title="{}'s 10-year yield", plural="10-year yields",
        feed="IRLT", key="OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0/{}.M.IRLT.PA._Z._Z._Z._Z.N",
        dimensions="ref_area freq measure unit_measure activity adjustment transformation "
        "time_horiz methodology",
        code="country", frequency="monthly", unit=INTEREST, plausible=RATES, is_always_pulled=True,
        credit="OECD: Financial market statistics, long-term interest rates.",
    ),
    Family(
        name="oecd.company_tax_pct", measure="company tax", title="{}'s company tax rate",
        plural="company tax rates", feed="CIT",
        key="OECD.CTP.TPS,DSD_TAX_CIT@DF_CIT,2.0/{}.A.CIT_C.ST..S13...",
        dimensions="ref_area freq measure targeting unit_measure sector div_treatment "
        "rate_structure tax_base",
        code="country", frequency="yearly", unit="per cent", plausible=(0, 100),
        credit="OECD: Corporate tax statistics, the combined central and local rate.",
    ),
]  # fmt: skip
