"""What a program can see of mbptm. Run it as a module to record a release's surface as JSON."""

import dataclasses
import inspect
import json

import click
from click.testing import CliRunner

import mbptm
from mbptm.cli import main
from mbptm.ui.frame.pages import PAGES
from tests.batches import CASES, ROOT

PAPER = [CASES / "batches" / "paper-2.csv", "--outlet-total=1000", "--stock-total=3000"]
CATALOGUE = [ROOT / "sample_data" / "catalogue.csv", "--max-width=1300", "--throughput=90"]
COMMANDS = {
    "solve": ["solve", *PAPER],
    "advise": ["advise", *PAPER, "--target=60"],
    "propose": ["propose", *CATALOGUE, "--lanes=2", "--max-time=480"],
    "schedule": ["schedule", CASES / "schedules" / "small", "--seconds=0.01"],
    "order book": ["schedule", ROOT / "sample_data" / "order-book", "--seconds=0.01"],
}


def parameters(function):
    """Name, kind and default of each, in order."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
        if each.name != "self" and not each.name.startswith("_")
    ]


def members(cls):
    fields = dataclasses.fields(cls) if dataclasses.is_dataclass(cls) else ()
    names = {field.name for field in fields} | {
        name for base in cls.__mro__ if base.__module__.startswith("mbptm") for name in vars(base)
    }
    return sorted(name for name in names if not name.startswith("_"))


def signatures():
    found = {}
    for name in mbptm.__all__:
        public = getattr(mbptm, name)
        if not inspect.isclass(public):
            found[name] = parameters(public)
            continue
        for member in ("__init__", *members(public)):
            if inspect.isfunction(method := getattr(public, member, None)):
                found[f"{name}.{member}"] = parameters(method)
    return found


def flags(command):
    return [
        f"{flag} {choice}".strip()
        for parameter in command.params
        for flag in (*parameter.opts, *parameter.secondary_opts)
        for choice in (parameter.type.choices if isinstance(parameter.type, click.Choice) else [""])
    ]


def keys(value, path=""):
    if isinstance(value, list):
        return keys(value[0], f"{path}[]") if value else []
    if isinstance(value, dict):
        return [key for name in value for key in keys(value[name], f"{path}.{name}")]
    return [path.removeprefix(".")]


def json_keys(command):
    arguments = [*map(str, COMMANDS[command]), "--format=json"]
    printed = json.loads(CliRunner().invoke(main, arguments, catch_exceptions=False).stdout)
    # The outermost keys count even where their value is empty.
    return list(dict.fromkeys([*printed, *keys(printed)]))


def surface():
    classes = [each for each in map(vars(mbptm).get, mbptm.__all__) if inspect.isclass(each)]
    return {
        "names": {
            "mbptm": mbptm.__all__,
            "pages": sorted(page.stem for page in (ROOT / "pages").glob("*.py")),
            "addresses": [f"/{name}" for name in PAGES],
            **{cls.__name__: members(cls) for cls in classes},
            "flags": flags(main),
            **{f"{name} flags": flags(command) for name, command in main.commands.items()},
            **{f"{name} JSON": json_keys(name) for name in COMMANDS},
        },
        "signatures": signatures(),
    }


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
