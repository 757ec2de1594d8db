import numpy as np
import pandas as pd
import pytest

from benchmarks._plain_ramsi import PlainRamsi
from sysrisk_platform.core.errors import InputError
from sysrisk_platform.core.settings import Settings
from sysrisk_platform.stress import ramsi
from sysrisk_platform.stress.ramsi.economy import economy_of
from sysrisk_platform.stress.ramsi.ledger import Ledger
from sysrisk_platform.stress.ramsi.simulation import without_and_with_feedback
from tests.stress.ramsi.systems import made_up_banks, made_up_macro

MACRO, BANKS = made_up_macro(), made_up_banks(12)
SLUMP = {"gdp_growth_path": [-0.03] * 4}
SCENARIOS = [{}, SLUMP, {"gdp_growth_path": [-0.2] * 12}, {"fail_first": ["B0", "B6"]}]
each_scenario = pytest.mark.parametrize("scenario", SCENARIOS)


def simulate(scenario, banks=BANKS, macro=MACRO, **sections):
    settings = Settings({"ramsi": {"paths": 200, **scenario}, **sections})
    paths = ramsi.simulate_macro(macro, None, settings)
    return ramsi.simulate_banks(banks, paths, settings)


def calm(banks, quarters=1, scenario=None, **sections):
    """An economy that stays at its average."""
    scenario = {"quarters": quarters, "gdp_growth_path": [0.02], **(scenario or {})}
    return simulate(scenario, banks, MACRO.head(0), **sections)


@each_scenario
def test_balance_sheets_balance_in_every_quarter_on_every_path(scenario):
    run = simulate(scenario)
    assert len(run.balance_gaps) == 13 and run.balance_gaps.max() < 1e-12


def test_the_balance_check_sees_an_entry_on_one_side():
    ledger = Ledger(BANKS, 3)
    ledger.capital[2, 5] += 0.01 * BANKS.assets[5]
    assert ledger.balance_gap() == pytest.approx(0.01)


@pytest.mark.parametrize("scenario", SCENARIOS[:3])
def test_all_paths_at_once_equal_a_plain_loop(scenario):
    settings = Settings({"ramsi": {"paths": 25, **scenario}})
    macro = ramsi.simulate_macro(MACRO, None, settings)
    ours = ramsi.simulate_banks(BANKS, macro, settings)
    plain = PlainRamsi(BANKS, economy_of(macro, settings), settings)
    capital, failed_in = zip(*map(plain.run, range(25)), strict=True)
    np.testing.assert_array_equal(ours.failed_in, failed_in)
    np.testing.assert_allclose(ours.capital, capital, rtol=1e-4)
    assert not scenario or ours.losses["interbank"].any()


@each_scenario
@pytest.mark.parametrize("seed", [0, 3])
def test_feedback_only_adds_losses(scenario, seed):
    settings = Settings({"ramsi": {"paths": 200, **scenario}})
    macro = ramsi.simulate_macro(MACRO, None, settings)
    runs = without_and_with_feedback(made_up_banks(12, seed), macro, settings)
    alone, spread = (np.where(run.failed_in > 0, run.failed_in, 99) for run in runs)
    assert (spread <= alone).all()
    lasting = [name for name in ramsi.CHANNELS if name != "mark_to_market"]
    without, with_it = (sum(run.losses[name] for name in lasting).sum(axis=1) for run in runs)
    has_failure = (alone < 99).any(axis=1)
    assert has_failure.any() and (with_it > without)[has_failure].all()
    np.testing.assert_array_equal(with_it[~has_failure], without[~has_failure])
    for channel in ("interbank", "fire_sale", "mark_to_market"):
        assert not runs[0].losses[channel].any() and runs[1].losses[channel].min() >= 0


def test_a_failure_worked_on_paper():
    """Without income, A loses 10 and has capital of 6: its creditors lose 4 in 94."""
    sheets = pd.DataFrame({"total_assets": 100.0, "capital": [6.0, 20], "other": 100}, ["A", "B"])
    claim = pd.DataFrame({"lender": ["B"], "borrower": "A", "amount": 47.0})
    run = calm(
        ramsi.banks_from(sheets, claim),
        scenario={"fail_first": ["A"]},
        ramsi_income={"return_on_assets": 0},
    )
    assert run.failed_in[0].tolist() == [1, 0]
    assert run.losses["bankruptcy"][0] == pytest.approx([10, 0])
    assert run.losses["interbank"][0] == pytest.approx([0, 47 * 4 / 94])
    assert run.capital[0] == pytest.approx([0, 18])


def test_in_an_average_economy_a_bank_retains_its_profit_after_tax_and_dividends():
    banks = made_up_banks(4, least_capital=0.06)
    retained = (calm(banks).capital[0] - banks.capital) / banks.assets
    assert retained == pytest.approx(0.005 / 4 * (1 - 0.4), rel=0.01)


def test_a_rise_in_rates_squeezes_banks_whose_assets_reprice_late():
    def squeeze(term):
        rise = {"short_rate_path": [0.05] * 4}
        run = calm(BANKS, 4, scenario=rise, ramsi_assets={"repricing_quarters": [term] * 6})
        return run.losses["net_interest"].mean()

    assert squeeze(40) > 0 > squeeze(1)


def test_a_deeper_slump_costs_more_through_each_first_round_channel():
    banks = made_up_banks(6, least_capital=0.06)
    mild, deep = (calm(banks, 4, scenario={"gdp_growth_path": [g] * 4}) for g in (0, -0.04))
    for channel in ("credit", "funding_cost", "other_income"):
        assert (deep.losses[channel] > mild.losses[channel]).all()


def test_a_fall_in_prices_can_fail_a_bank_but_leaves_survivors_whole():
    def run(friction):
        funding = {"fire_sale_friction": friction, "zone_similarity": [0, 1, 0]}
        largest = {"fail_first": [BANKS.ids[BANKS.assets.argmax()]]}
        income = {"interbank_inside_share": 0}
        sheets = pd.DataFrame({"total_assets": BANKS.assets, "capital": BANKS.capital}, BANKS.ids)
        banks = ramsi.banks_from(sheets, None, Settings({"ramsi_income": income}))
        return calm(banks, scenario=largest, ramsi_funding=funding)

    smooth, rough = run(0), run(1.5)
    survives = rough.failed_in == 0
    assert 0 < survives.sum() < (smooth.failed_in == 0).sum()
    assert (rough.losses["mark_to_market"][survives] > 0).all()
    np.testing.assert_array_equal(rough.capital[survives], smooth.capital[survives])


def test_the_tables_sum_up_the_paths_and_label_each_coefficient():
    settings = Settings({"ramsi": {"paths": 200, **SLUMP}})
    result = ramsi.stress_test(BANKS, ramsi.simulate_macro(MACRO, None, settings), settings)
    run, last = simulate(SLUMP), result.capital.query("feedback and quarter == 12")
    np.testing.assert_allclose(last["failure_probability"], (run.failed_in > 0).mean(axis=0))
    np.testing.assert_allclose(last["p50"], np.median(run.capital_ratios[-1], axis=1), 1e-6)
    by_bank = result.bank_losses.groupby(["feedback", "channel"])["mean_loss"].sum()
    by_channel = result.losses.set_index(["feedback", "channel"])["mean_loss"]
    pd.testing.assert_series_equal(by_bank, by_channel.sort_index())
    origins = result.coefficients.groupby("origin")
    assert set(origins.get_group("estimated")["module"]) == {"var"}
    assert set(origins.get_group("published")["name"]) == {"failure_points", "bankruptcy_cost"}


def test_an_unknown_bank_in_the_scenario_is_named():
    with pytest.raises(InputError, match="names Z"):
        simulate({"fail_first": ["Z"]})


@each_scenario
def test_blocks_of_paths_give_what_all_paths_at_once_do(scenario, monkeypatch):
    settings = Settings({"ramsi": {"paths": 23, **scenario}})
    macro = ramsi.simulate_macro(MACRO, None, settings)
    whole = without_and_with_feedback(BANKS, macro, settings)
    monkeypatch.setattr("sysrisk_platform.stress.ramsi.simulation._CELLS_PER_BLOCK", 60)
    for one, other in zip(whole, without_and_with_feedback(BANKS, macro, settings), strict=True):
        assert (one.failed_in == other.failed_in).all()
        assert (one.was_closed == other.was_closed).all()
        for name in ("capital_ratios", "system_assets", "capital", "first_points"):
            np.testing.assert_allclose(getattr(one, name), getattr(other, name), 1e-6, 1e-6)
        for name, losses in one.losses.items():
            np.testing.assert_allclose(losses, other.losses[name], 1e-6, 1e-3)
