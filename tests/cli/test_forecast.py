import pytest
from django.core.management import CommandError, call_command

from tests.logs import DAY, START, csv_of, planted_rates, reactors_to, simulated

ROWS = simulated(planted_rates(authors=10), 20)
CUT = START + 14 * DAY


def test_seeds_and_score_forecast_from_a_plain_log(run, write, capsys):
    write("log.csv", csv_of(ROWS))
    rule = "--probabilities forecast --horizon 2d"
    chosen = run(f"seeds log.csv -k 2 {rule}")
    assert chosen["seeds"] == ["a0", "a1"]
    forecast = chosen["forecast"]
    lately = len(reactors_to(ROWS, chosen["seeds"], START + 18 * DAY, START + 20 * DAY))
    assert forecast["low"] < forecast["reach"] < forecast["high"]
    assert forecast["reach"] == pytest.approx(lately, rel=0.2)

    write("list.txt", "a0\na1")
    call_command(*f"score log.csv list.txt {rule}".split())
    printed = capsys.readouterr().out
    assert printed.startswith(f"About {forecast['reach']:.0f} people are expected to react")
    assert "does not measure what a paid post causes" in printed
    assert chosen["backtest"]["summary"] in printed
    with pytest.raises(CommandError, match='tests the rule "forecast"'):
        run("backtest log.csv -k 2 --probabilities strength")


def test_a_topic_from_the_logs_own_text_does_not_see_past_a_cut(run, write):
    def first_window(later_text):
        lines = [
            f"{fan},{author},{time},{later_text if time >= CUT else 'tea' * (fan[-1] < '5')}\n"
            for fan, author, time in ROWS
        ]
        write("log.csv", "reactor,author,time,text\n" + "".join(lines))
        line = "backtest log.csv -k 2 --horizon 2d --keywords topic.txt --first-cut 2026-01-19"
        return run(f"{line} --windows 1")["windows"][0]

    write("topic.txt", "tea")
    few, everyone = first_window("milk"), first_window("tea")
    assert (few["seeds"], few["forecast"]) == (everyone["seeds"], everyone["forecast"])
    reactors = reactors_to(ROWS, few["seeds"], CUT, CUT + 2 * DAY)
    assert everyone["observed"] == len(reactors) > few["observed"]
