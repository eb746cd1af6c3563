"""Results on disk: a file for each task, in a folder named after all that they depend on."""

import hashlib
import json
import re
from collections.abc import Iterable
from dataclasses import asdict, astuple
from importlib import metadata
from pathlib import Path
from typing import Any

import achci_planner
from achci_planner import _core
from achci_planner.formats.output import replacing

from . import StudyError, warehouse
from .cases import tsplib_file
from .settings import Settings
from .tasks import Record, Task

_PACKAGES = ("numpy", "scipy", "networkx", "elkai", "scikit-learn", "umap-learn")
_ONLY_PRESENT_RESULTS = ("command", "plots", "report", "scores")


def provenance(settings: Settings, data: Path) -> dict[str, Any]:
    """The settings, the packages' versions, and digests of the data and of the measuring code."""
    inputs = [tsplib_file(data, name) for name in settings.instances]
    if "warehouse" not in settings.skip:
        inputs += [warehouse.scenario_file(data, name) for name in settings.scenarios]
        inputs.append(warehouse.map_file(data))
    if missing := [str(path) for path in inputs if not path.is_file()]:
        raise StudyError(f"cannot find {', '.join(missing)}; add them, or pass --skip warehouse")
    study = sorted(Path(__file__).parent.glob("*.py"))
    library = sorted(Path(achci_planner.__file__).parent.rglob("*.py"))
    return {
        "settings": asdict(settings),
        "versions": {name: _version(name) for name in _PACKAGES},
        "data": _digest(inputs),
        "study": _digest(path for path in study if path.stem not in _ONLY_PRESENT_RESULTS),
        "library": _digest([*library, Path(_core.__file__)]),
    }


class Store:
    """A run of another provenance has another folder, so results cannot mix."""

    def __init__(self, out: Path, provenance: dict[str, Any]) -> None:
        text = json.dumps(provenance, indent=2, sort_keys=True)
        self.folder = out / hashlib.sha256(text.encode()).hexdigest()[:10]
        (self.folder / "tasks").mkdir(parents=True, exist_ok=True)
        self.write("provenance.json", text)

    def load(self, task: Task) -> list[Record] | None:
        """None if the task has yet to run."""
        try:
            return json.loads((self.folder / _name(task)).read_bytes())
        except (FileNotFoundError, ValueError):
            return None

    def save(self, task: Task, records: list[Record]) -> None:
        self.write(_name(task), json.dumps(records))

    def write(self, name: str, text: str) -> None:
        with replacing(self.folder / name) as file:
            file.write(text.encode())


def _name(task: Task) -> str:
    return "tasks/" + re.sub(r"[ ']", "_", "-".join(map(str, astuple(task)))) + ".json"


def _digest(paths: Iterable[Path]) -> str:
    return hashlib.sha256(b"\0".join(path.read_bytes() for path in paths)).hexdigest()


def _version(package: str) -> str | None:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
