from tests.webapp.api.script import Script
from tests.webapp.member import work
from tests.webapp.weeks import log, reactors
from webapp.campaigns import outcomes


def test_a_forecast_comes_with_its_backtest_and_later_its_outcome(api, viewer):
    network = api.upload(log(7))
    campaign = api.define(network=network, k=2, probabilities="forecast")
    path = f"runs/{api.run(campaign)}"

    assert api("GET", f"campaigns/{campaign}")["horizon"] is None
    run, result = api("GET", path), api("GET", f"{path}/result")
    assert (run["horizon"], run["steps"], run["observed"]) == ("7d", None, None)
    assert run["forecast"] == {name: result["forecast"][name] for name in ("reach", "low", "high")}
    assert (result["forecast"]["end"], result["outcome"]) == ("2024-02-26T00:00:00Z", None)
    last = result["backtest"]["windows"][-1]
    assert last["observed"] == len(reactors(7, last["seeds"]))

    api.push(network, log(8))
    outcomes.seek()
    work()
    outcome = Script(viewer)("GET", f"{path}/result")["outcome"]
    assert outcome["accounts"] == [len(reactors(8, [seed])) for seed in result["seeds"]]
    assert api("GET", path)["observed"] == len(reactors(8, result["seeds"]))


def test_a_horizon_goes_only_with_a_forecast_which_is_never_the_default(api):
    path = f"campaigns/{api.define(network=api.upload(log(7)), steps=2)}"
    assert [api("GET", path)[name] for name in ("probabilities", "steps")] == [None, 2]

    assert api.refused("PATCH", path, {"horizon": "7d"}) == (422, "horizon")
    for horizon in ("soon", "30w"):
        changes = {"probabilities": "forecast", "horizon": horizon}
        assert api.refused("PATCH", path, changes) == (422, "horizon")
    assert api("PATCH", path, {"probabilities": "forecast", "horizon": "3d"})["horizon"] == "3d"
    assert api("PATCH", path, {"probabilities": "strength"})["horizon"] is None
