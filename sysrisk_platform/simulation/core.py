"""Firms, prices, balance sheets and spreads driven by one market factor and its crises."""

import numpy as np
import pandas as pd

from sysrisk_platform.simulation.world import World, WorldSpec

_COUNTRIES = {
    "US": "USD",
    "DE": "EUR",
    "GB": "GBp",
    "IT": "EUR",
    "JP": "JPY",
    "ES": "EUR",
    "SE": "SEK",
}
_RATES = {"USD": 1.0, "EUR": 1.25, "GBp": 1.7, "JPY": 0.01, "SEK": 0.14}


def core_world(spec: WorldSpec, rng: np.random.Generator) -> World:
    days = pd.bdate_range(spec.start, spec.end, name="date", unit="ns")
    ids = pd.Index([f"SIM{n:03d}" for n in range(1, spec.firms + 1)], name="firm_id")
    crisis = days[int(0.44 * len(days))], days[int(0.54 * len(days))]
    in_crisis = pd.Series((days >= crisis[0]) & (days <= crisis[1]), days, dtype=float)
    stress = in_crisis.ewm(halflife=25, adjust=False).mean()
    fragile = np.arange(spec.firms) % 5 == 4
    truth = pd.DataFrame(
        {
            "is_fragile": fragile,
            "beta": rng.uniform(0.6, 1.2, spec.firms) + 0.6 * fragile,
            "leverage": rng.uniform(7, 14, spec.firms) + 14 * fragile,
            "size": rng.lognormal(9.5, 1.0, spec.firms),
            "failed_on": pd.Series(crisis[1], ids).where(np.arange(spec.firms) % 20 == 19),
        },
        ids,
    )
    scale = (1 + 2 * stress).to_numpy()
    market = 3e-4 - 2e-3 * in_crisis.to_numpy() + 0.006 * scale * rng.standard_t(6, len(days))
    own = scale[:, None] * (0.006 + 0.006 * fragile) * rng.standard_t(5, (len(days), spec.firms))
    growth = pd.DataFrame(np.exp((np.outer(market, truth["beta"]) + own).cumsum(axis=0)), days, ids)
    growth = growth.mask(days.to_numpy()[:, None] >= truth["failed_on"].to_numpy())
    country = pd.Series(np.resize(list(_COUNTRIES), spec.firms), ids)
    currency = country.map(_COUNTRIES)
    size = truth["size"] / currency.map(_RATES)
    quarters = growth.resample("QE").last().rename_axis("period_end").loc[: days[-1]] ** 0.2
    level = 100 * np.exp(market.cumsum())
    firms = {
        "name": "Simulated Bank " + ids.str.slice(3),
        "country": country,
        "sector": "Banks",
        "currency": currency,
        "is_gsib": truth["size"].rank(pct=True) > 0.75,
        "delisted_on": truth["failed_on"],
        "failed_on": truth["failed_on"],
    }
    rates = pd.DataFrame({c.upper(): r for c, r in _RATES.items() if c != "USD"}, days)
    macro = pd.DataFrame({"RISK_FREE": 0.03 - 0.025 * stress, "VIX": 14 + 45 * stress})
    tables = {
        "firms": pd.DataFrame(firms, ids).reset_index(),
        "prices": _long(price=50 * growth, market_cap=growth * size),
        "indexes": pd.DataFrame({"date": days, "index_id": "WORLD", "level": level}),
        "balance_sheets": _long(
            total_assets=quarters**0.5 * size * truth["leverage"], total_equity=quarters * size
        ),
        "fx": _long(usd_per_unit=rates.rename_axis(columns="currency")),
        "cds": _long(spread_bp=(growth**-0.5 * 4 * truth["leverage"]).mul(1 + 3 * stress, axis=0)),
        "macro": _long(value=macro.rename_axis(columns="series_id")),
        "crises": pd.DataFrame(
            [["Simulated crisis", *crisis]], columns=["name", "start_date", "end_date"]
        ),
    }
    return World(spec, tables, truth, stress)


def _long(**wides: pd.DataFrame) -> pd.DataFrame:
    stacked = pd.DataFrame({name: wide.stack() for name, wide in wides.items()})
    return stacked.dropna(how="all").reset_index()
