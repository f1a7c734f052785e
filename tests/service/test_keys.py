import pytest

from mgsir.analysis.frontiers import frontier
from mgsir.analysis.tasks import Task
from mgsir.scenarios.links import from_query
from mgsir.scenarios.parameters import Scenario
from mgsir.service import messages
from mgsir.service.messages import decode_task, encode_task, task_key


def key(query, kind="solve"):
    return task_key(Task(kind, from_query(query).scenario))


@pytest.mark.parametrize(
    "query",
    [
        "theta=0.750",
        "theta=0.75,0.75,0.75",
        "preset=us-2020&vaccine_day=546.0&max_load=none",
        "policy=old/middle,young",
        "population=5e6&gdp=1e12&tab=details",
        "caution=-0.0",
        "preset=us-2021&r0=2.412&xi=0.3&infected0=0.01&recovered0=0.01&max_deaths=0.002",
    ],
)
def test_spellings_of_one_problem_share_a_key(query):
    assert key(query) == key("theta=0.75")


def test_anything_that_moves_a_figure_changes_the_key(monkeypatch):
    queries = ["theta=0.75", "theta=0.7500000001", "policy=full", "chi=0.002", "solver=gekko"]
    keys = [*map(key, queries), key("theta=0.75", "summary")]
    monkeypatch.setattr(messages, "NUMERICS_VERSION", -1)
    assert len({*keys, key("theta=0.75")}) == len(keys) + 1


def test_a_frontier_has_the_same_keys_for_any_goal_and_policy_type():
    class Recorder(list):
        def expect(self, tasks):
            pass

        def run(self, tasks):
            self.extend(map(task_key, tasks))
            deaths = [0.001 if task.argument == "deaths" else 0.01 for task in tasks]
            return [{"deaths": x, "economic_loss": 1 - x} for x in deaths]

    first, second = Recorder(), Recorder()
    frontier(first, Scenario())
    frontier(second, Scenario(policy="uniform", max_loss=0.1))
    assert first == second
    assert len(set(first)) == 33


def test_a_task_survives_its_message():
    task = Task("simulate", Scenario(preset="us-2020-four-groups", r0=2 / 3), {"a": [1e-300]})
    assert decode_task(encode_task(task)) == task
