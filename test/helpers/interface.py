"""The package's public interface as plain data, to compare with the record of a release."""

import argparse
import dataclasses
import enum
import inspect
import re
from importlib import import_module

from scenes import ROOT


def resolve(name):
    """From "module:attribute.attribute"."""
    module, _, path = name.partition(":")
    found = import_module(module)
    for part in path.split("."):
        found = getattr(found, part)
    return found


def arguments_of(function):
    """Name, kind and default of each."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def members_of(kind):
    if issubclass(kind, enum.Enum):
        return {each.name: each.value for each in kind}
    names = [name for name in dir(kind) if not name.startswith("_")]
    if dataclasses.is_dataclass(kind):
        names += [each.name for each in dataclasses.fields(kind)]
    return dict.fromkeys(names)


def flags_of(parser):
    """For each subcommand: the default and choices of each flag, and the number of its files."""
    (commands,) = (a for a in parser._actions if isinstance(a, argparse._SubParsersAction))
    return {
        name: {
            "files": sum(not action.option_strings for action in command._actions),
            **{
                flag: {"default": action.default, "choices": list(action.choices or [])}
                for action in command._actions
                for flag in action.option_strings
            },
        }
        for name, command in commands.choices.items()
    }


def definition_of(path):
    """For each part of a message or service: its constants, and its fields in order."""
    parts = []
    for part in (ROOT / path).read_text().split("\n---\n"):
        lines = [" ".join(line.split()) for line in re.sub("#.*", "", part).splitlines()]
        constants = [line for line in lines if "=" in line]
        fields = [line for line in lines if line and "=" not in line]
        parts.append({"constants": constants, "fields": fields})
    return parts
