from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import mgsir
from mgsir.scenarios.documents import to_document
from mgsir.scenarios.links import Link, Pin, from_query, to_query
from mgsir.scenarios.plans import read_plan
from mgsir.scenarios.presets import PRESETS

AWKWARD = [
    "none",
    "semi",
    "a,b",
    "a/b",
    "[x]",
    '"q',
    "=1+1",
    "<b>x</b>",
    "a&b=c",
    "50%+",
    "1",
    "Älter #?",
]
shares = st.floats(0, 1)


@st.composite
def scenarios(draw):
    changes = {"rho": draw(shares), "alpha": draw(st.floats(1, 2))}
    changes["max_load"] = draw(st.none() | st.floats(1e-9, 1))
    changes["population"] = draw(st.none() | st.floats(1, 1e12))
    changes[draw(st.sampled_from(["max_deaths", "max_loss", "chi"]))] = draw(shares)
    if draw(st.booleans()):
        names = st.sampled_from([*AWKWARD, "old"]) | st.text("abcé ,/", min_size=1, max_size=8).map(
            str.strip
        )
        groups = draw(st.lists(names.filter(bool), min_size=1, max_size=20, unique=True))
        count, cut = len(groups), draw(st.integers(0, len(groups)))
        each = shares | st.lists(shares, min_size=count, max_size=count)
        changes |= {
            name: draw(each)
            for name in ("work_years", "fatality", "max_lockdown", "theta", "icu_share")
        }
        row = draw(st.lists(st.floats(0.01, 9), min_size=count, max_size=count))
        changes |= {
            "groups": groups,
            "vulnerable": groups[cut:],
            "share": 1 / count,
            "wage": 1,
            "contacts": draw(st.sampled_from([None, [[a * b for a in row] for b in row]])),
            "policy": draw(
                st.sampled_from(["full", [x for x in (groups[:cut], groups[cut:]) if x]])
            ),
        }
    return mgsir.scenario(draw(st.sampled_from(list(PRESETS))), **changes)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(scenarios())
def test_a_scenario_survives_its_link_and_its_file(scenario):
    assert mgsir.scenario(mgsir.link(scenario)) == scenario
    assert mgsir.scenario(to_document(scenario)) == scenario


def test_a_link_is_readable_and_holds_only_the_changes():
    scenario = mgsir.scenario(theta=0.6, policy="uniform", max_deaths=0.003, rho=1)
    assert to_query(scenario) == "v=1&preset=us-2020&theta=0.6&policy=uniform&max_deaths=0.003"


def test_the_documented_spellings_are_read():
    s = from_query(
        "https://example.org/?v=1&preset=us-2020&fatality=0.001,0.01,0.12&max_load=none"
        "&contacts=1,0.5,0.4/0.5,0.6,0.4/0.4,0.4,0.5&policy=young,middle/old&theta=0.12345#top"
    ).scenario
    assert (s.fatality, s.contacts[1], s.theta[0]) == (
        (0.001, 0.01, 0.12),
        (0.5, 0.6, 0.4),
        0.12345,
    )
    assert s.policy == (("young", "middle"), ("old",))


def test_the_view_survives_a_link():
    scenario = mgsir.scenario(theta=0.6)
    plan = read_plan({"on_load": 0.03, "off_load": 0.01, "level": 0.7}, scenario)
    pins = (Pin("a&b=<i>", scenario), Pin("=1+1", mgsir.scenario("germany-2020", chi=3)))
    link = Link(scenario, plan, "compare", date(2027, 3, 1), pins, ("r0=2:3", "theta=0.8x:1.1x"))
    assert from_query(to_query(link)) == link


def test_tracking_fields_are_ignored():
    assert from_query("?theta=0.6&utm_source=mail&fbclid=x").scenario == mgsir.scenario(theta=0.6)


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("thta=1", "thta"),
        ("theta=", "theta"),
        ("theta=1.5", "theta"),
        ("rho=1&rho=0.5", "rho"),
        ("v=2", "v"),
        ("tab=nope", "tab"),
        ("start_date=03/01", "start_date"),
        ("z=abc", "z"),
        ("pin=theta%3D7", "pin"),
    ],
)
def test_any_other_fault_is_named(query, field):
    with pytest.raises(mgsir.InvalidInput) as caught:
        from_query(f"?{query}")
    assert caught.value.fields == [field]
