"""Python code that reproduces what a link shows."""

from typing import Any

from mgsir.scenarios.links import Link


def python_snippet(link: Link) -> str:
    s = link.scenario
    changes = "".join(f"    {name}={_lists(value)!r},\n" for name, value in s.changes().items())
    call = "mgsir.solve(scenario)"
    if link.lockdown is not None:
        call = f"mgsir.simulate(scenario, lockdown={link.lockdown.to_dict(s.groups)!r})"
    arguments = f"\n    {s.preset!r},\n{changes}" if changes else repr(s.preset)
    return (
        f"import mgsir\n\nscenario = mgsir.scenario({arguments})\nresult = {call}\n"
        "print(result.economic_loss, result.deaths)\n"
    )


def _lists(value: Any) -> Any:
    return [_lists(item) for item in value] if isinstance(value, tuple) else value
