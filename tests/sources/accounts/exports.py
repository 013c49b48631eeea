"""These made-up registers and loans have headings and units that differ from ours."""

REGISTER_HEADER = "asset,cost,acquired,life_years\n"
# In both, a boiler that cost 3,600 in January 2018 lasts four years.
REGISTERS = {
    "life_in_months.csv": (
        "Asset,Cost,Acquisition date,Useful life (months)\nBoiler,3600,2018-01-20,48\n"
    ),
    "other_headings.csv": (
        "asset_id,asset_name,category,cost,useful_life_years,purchase_date\n"
        "17,Boiler,Machinery,3600,4,2018-01-20\n"
    ),
}
LOANS_IN_THOUSANDS = (
    "company,sector,equity (EUR),loan (EUR thousand),rate (%)\nBravo,water,900000,600,4.25\n"
)
