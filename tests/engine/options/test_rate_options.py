import json

import pytest

from fsiw_engine.cli import main

TABLE = "Job,Saw (min),Paint (min)\nA,60,30\nB,10,45\n"  # as soon as possible, Paint is idle for 1 h and B waits 20 min


@pytest.fixture
def run(tmp_path, capsys):
    def run(*options):
        (path := tmp_path / "orders.csv").write_text(TABLE)
        code = main(["evaluate", str(path), "--timing", "asap", "--json", *options])
        return code, *capsys.readouterr()

    return run


def test_rates_give_money_and_can_be_the_aim(run):
    rates = "--currency", "EUR", "--rate", "40", "--rate", "Paint=120", "--waiting-rate", "6"
    priced, aimed = (json.loads(run(*rates, *aim)[1]) for aim in ((), ("--costs", "least-cost")))
    assert (priced["cost_in_money"], priced["currency"], priced["cost"]) == (122, "EUR", 80)
    assert (aimed["cost_in_money"], aimed["cost"]) == (122, 122 * 60)
    assert json.loads(run()[1])["cost_in_money"] is None


@pytest.mark.parametrize(
    ("options", "said"),
    [
        (("--rate", "Oven=3"), "no station “Oven”"),
        (("--waiting-rate=-1",), "negative"),
        (("--costs", "least-cost"), "rate"),
    ],
)
def test_a_wrong_rate_is_named(run, options, said):
    code, _, error = run(*options)
    assert code and said in error
