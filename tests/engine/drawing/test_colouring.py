from dataclasses import replace
from itertools import pairwise

import pytest
from PySide6.QtGui import QColor

from fsiw_engine import InputError, Job, Machine, Plan, evaluate, start_day
from fsiw_engine.drawing.chart.layout.colouring import (
    ColourBy,
    colouring,
    family_colours,
    usual_colouring,
)
from fsiw_engine.files.plan_file import plan_from_bytes, plan_to_bytes
from fsiw_engine.model.colours import colour_called
from fsiw_engine.planning.day.orders import updated_orders
from fsiw_engine.planning.edits.line import with_colour, with_usual_colours

PLAN = Plan((Job("A", (1,), "Red"), Job("B", (1,), "Steel"), Job("C", (1,))), (Machine("Paint"),))


@pytest.mark.parametrize(
    ("names", "hues"),
    [
        (["Red", "ROT", "rojo", "Vermelho", "rouge", "RAL 3020 red", "dunkelrot", "RAL 3020 Verkehrsrot"], range(15)),
        (["Blue", "blau", "Azul claro", "bleu foncé", "Hellblau", "lightblue"], range(185, 230)),
        (["Green", "Grün", "verde", "vert"], range(100, 150)),
        (["Yellow", "gelb", "amarillo", "amarelo", "jaune"], range(45, 62)),
    ],
)
def test_a_colours_name_gives_that_colour(names, hues):
    assert [name for name in names if QColor(colour_called(name)).hue() not in hues] == []


@pytest.mark.parametrize("name", ["Rotor", "Brot", "Reducer", "Red and blue", "Light", ""])
def test_other_names_give_none(name):
    assert colour_called(name) == ""


def test_kinds_of_grey_are_grey_and_apart():
    greys = [
        QColor(colour_called(name)) for name in ("RAL 7016 anthracite grey", "Grey", "RAL 7035 Lichtgrau", "White")
    ]
    assert all(colour.hsvSaturation() < 45 for colour in greys)
    assert all(lighter.lightness() - darker.lightness() > 25 for darker, lighter in pairwise(greys))


def test_families_that_name_one_colour_or_none_stay_apart():
    colours = family_colours(PLAN, ["Blue", "Blue matt", "Steel", "Weiß"])
    assert len({colour.name() for colour in colours.values()}) == 4
    assert colours["Weiß"].lightness() > 240


def test_the_planners_choice_wins_and_leaves_the_others_alone():
    def colours(plan):
        named, of_step = colouring(evaluate(plan).timetable, ColourBy("family"))
        return [named[index][1].name() for index in of_step]

    chosen = with_colour(PLAN, "Steel", "#123ABC")
    assert colours(chosen) == [colours(PLAN)[0], "#123abc", colours(PLAN)[2]]
    assert colours(with_colour(PLAN, "Red", "#000080")) == ["#000080", *colours(PLAN)[1:]]
    assert with_usual_colours(chosen) == PLAN
    assert colours(replace(PLAN, colours={"Red": "nonsense"})) == colours(PLAN)
    with pytest.raises(InputError, match="“Steel” must be written like"):
        with_colour(PLAN, "Steel", "blue")


def test_a_family_keeps_its_colour_from_day_to_day():
    def colours(plan):
        return {name: colour.name() for name, colour in colouring(evaluate(plan).timetable, ColourBy("family")).named}

    def orders(*families):
        return Plan([Job(f"For {name}", (10,), name) for name in families], PLAN.machines)

    monday = orders("Gates", "Doors", "Rails", "Frames")
    tuesday = start_day(monday, 25, orders=orders("Axles", "Frames", "Rails")).plan
    wednesday = plan_from_bytes(plan_to_bytes(updated_orders(tuesday, orders("Blue", "Beige", "Axles", "Rails")).plan))
    assert tuesday.job_names == ("For Rails", "For Frames", "For Axles")
    for before, after in ((monday, tuesday), (tuesday, wednesday)):
        old, new = colours(before), colours(after)
        assert {name: old.get(name, colour) for name, colour in new.items()} == new
        assert len(set(new.values())) == len(new)


def test_a_changeover_column_of_colours_goes_before_the_family():
    jobs = [Job("A", (1,), "Frames", extra=(("Lack", "Rot"),)), Job("B", (1,), "Rails", extra=(("Lack", "Blau"),))]
    plan = Plan(jobs, (Machine("Paint", changeover_by="Lack"),))
    assert usual_colouring(plan) == ColourBy("family", "Lack")
    assert usual_colouring(replace(plan, machines=PLAN.machines)) == ColourBy("family")
    assert usual_colouring(Plan.from_times([[1]])) == ColourBy("job")
