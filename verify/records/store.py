"""A run's folder: the manifest, the record files, and the lock.

A record file is named UNIT.CHECKSUM.parquet, so one rename publishes the data and their checksum
together. A file cut short by a crash or changed later no longer matches its name.
"""

import hashlib
import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from verify.errors import InputError, RunStoppedError, is_disk_failure, raise_if_shortage, unreadable
from verify.files import TEMPORARY, write_atomically
from verify.process.progress import track
from verify.records.format import check_reader, decode, groups
from verify.records.manifest import Manifest, Plan, Unit
from verify.records.tally import Tally, tally

MANIFEST, RECORDS, SUMMARY, SET_ASIDE = "manifest.json", "records", "summary.json", "set-aside"
# Hidden names, and what file managers and file systems leave in folders.
LITTER = re.compile(
    r"\..*|(eh)?thumbs(_vista)?\.db|desktop\.ini|icon\r|.*zone\.identifier"
    r"|__macosx|@eadir|\$recycle\.bin|system volume information|lost\+found",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Problem:
    file: str  # relative to the run's folder
    reason: str
    unit: str | None = None  # the unit that is left without records, if any


@dataclass(frozen=True)
class Contents:
    manifest: Manifest
    files: dict[str, Path]  # by unit
    tallies: dict[str, list[Tally]]  # by unit
    problems: list[Problem]

    def in_order(self) -> list[Tally]:
        return [tally for unit in self.manifest.plan.units for tally in self.tallies.get(unit.name, ())]


def file_name(unit: str, data: bytes) -> str:
    return f"{unit}.{hashlib.sha256(data).hexdigest()[:16]}.parquet"


def keep(path: Path, data: bytes) -> None:
    try:
        write_atomically(path, data)
    except OSError as error:
        raise RunStoppedError(
            f"cannot write to {path.parent} ({error.strerror}); free some space or fix access"
        ) from None


def write_records(folder: Path, unit: Unit, data: bytes) -> None:
    keep(folder / RECORDS / file_name(unit.name, data), data)


def _read(path: Path) -> bytes:
    """A file that cannot be read may be perfectly good, so that is never a `Problem`."""
    try:
        return path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None


def read_table(path: Path) -> Any:
    return decode(_read(path))[0]


def _files_below(folder: Path) -> list[Path]:
    """`rglob` will not do, as it takes a folder that it cannot list for an empty one."""
    try:
        paths = [path for path in folder.iterdir() if not LITTER.fullmatch(path.name)]
        folders = [path for path in paths if path.is_dir()]
    except OSError as error:
        if isinstance(error, FileNotFoundError | NotADirectoryError) and not folder.is_symlink():
            return []
        raise unreadable(folder, error) from None
    deeper = [path for each in folders if not each.is_symlink() for path in _files_below(each)]
    return [path for path in paths if path not in folders] + deeper


def _record_paths(folder: Path) -> list[Path]:
    return sorted(_files_below(folder / RECORDS))


def _manifests_in_records(folder: Path) -> Iterator[Manifest]:
    for path in _record_paths(folder):
        try:
            manifest = Manifest.from_json(decode(_read(path))[1])
        except InputError:
            raise
        except ValueError:
            check_reader()
            continue
        if manifest:
            yield manifest


def _stored_manifest(folder: Path) -> Manifest | None:
    try:
        data = json.loads((folder / MANIFEST).read_bytes())
    except (FileNotFoundError, IsADirectoryError, RecursionError, ValueError):
        return None
    except OSError as error:
        raise unreadable(folder / MANIFEST, error) from None
    return Manifest.from_json(data)


def read_manifest(folder: Path) -> tuple[Manifest, list[Problem]]:
    """The folder's manifest. If it is lost, the records still say whose they are, and what each is for."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder; give the folder that `run` wrote with --out")
    if manifest := _stored_manifest(folder):
        return manifest, []
    if found := list(_manifests_in_records(folder)):
        units = {unit.name: unit for each in found if each == found[0] for unit in each.plan.units}
        manifest = replace(found[0], plan=Plan(found[0].plan.grids, tuple(units.values())))
        return manifest, [Problem(MANIFEST, "is missing or damaged")]
    raise InputError(f"{folder} holds no readable run; give the folder that `run` wrote, or run it again")


def _open(path: Path, unit: Unit, manifest: Manifest) -> list[Tally]:
    data = _read(path)
    if path.name != file_name(unit.name, data):
        raise ValueError("does not match its checksum: it is truncated, altered or a renamed copy")
    table, label = decode(data)
    if label != manifest.label(unit):
        same_run = all(label.get(key) == value for key, value in manifest.identity().items())
        raise ValueError("holds another unit's records" if same_run else "comes from another request or other code")
    return tally(groups(table, None if unit.box is None else unit.grid), unit)


def read_contents(folder: Path, manifest: Manifest) -> Contents:
    """Tally each unit's file, and name every file that is missing, damaged or out of place."""
    by_name = {unit.name: unit for unit in manifest.plan.units}
    contents = Contents(manifest, {}, {}, [])
    for path in track(_record_paths(folder), "Reading files"):
        name, shown = path.name.partition(".")[0], path.relative_to(folder).as_posix()
        if name not in by_name or path.parent != folder / RECORDS:
            contents.problems.append(Problem(shown, "is misplaced: the plan has no such file"))
            continue
        try:
            tallies = _open(path, by_name[name], manifest)
        except ValueError as error:
            raise_if_shortage(error)
            check_reader()
            contents.problems.append(Problem(shown, str(error), name))
            continue
        if name in contents.files:
            contents.problems.append(Problem(shown, f"duplicates {contents.files[name].name}"))
        else:
            contents.files[name], contents.tallies[name] = path, tallies

    # A bad copy beside a good file leaves no unit without records.
    problems = [Problem(p.file, p.reason) if p.unit in contents.files else p for p in contents.problems]
    accounted_for = {*contents.files, *(problem.unit for problem in problems)}
    problems += [
        Problem(f"{RECORDS}/{name}.*.parquet", "is missing", name) for name in by_name if name not in accounted_for
    ]
    return replace(contents, problems=problems)


def set_aside(folder: Path, problem: Problem) -> bool:
    """Move a rejected file out of the records, keeping it. False if there is no such file."""
    source = folder / problem.file
    if not os.path.lexists(source):
        return False
    (folder / SET_ASIDE).mkdir(exist_ok=True)
    targets = (folder / SET_ASIDE / f"{source.name}.{k}" for k in count(1))
    source.rename(next(target for target in targets if not os.path.lexists(target)))
    return True


def _refuse_other_runs(folder: Path, manifest: Manifest) -> None:
    stored = _stored_manifest(folder)
    owners = [stored] if stored else list(_manifests_in_records(folder))
    for owner in owners:
        if owner.request != manifest.request:
            theirs, ours = owner.request.to_json(), manifest.request.to_json()
            differences = "; ".join(f"{key} {theirs[key]}" for key in ours if ours[key] != theirs[key])
            raise InputError(f"{folder} holds another request ({differences}); give a new folder with --out")
        if owner != manifest:
            raise InputError(
                f"{folder} holds records made by other trusted code; `summary` still opens them, "
                "but a new run needs a new folder with --out"
            )
    if not owners and ((folder / MANIFEST).exists() or (folder / SUMMARY).exists() or _record_paths(folder)):
        raise InputError(f"{folder} holds files that are not from a readable run; give a new folder with --out")


@contextmanager
def claimed(folder: Path, manifest: Manifest) -> Iterator[None]:
    """Lock a folder for one run, and make it ready. The system frees the lock however the process ends."""
    lock = FileLock(folder / ".lock", timeout=0)
    try:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock.acquire()
            _refuse_other_runs(folder, manifest)
            (folder / RECORDS).mkdir(exist_ok=True)
            for place in (folder, folder / RECORDS):
                for leftover in place.glob(f"{TEMPORARY}*"):
                    leftover.unlink(missing_ok=True)
            if not (stored := _stored_manifest(folder)) or stored.plan != manifest.plan:
                set_aside(folder, Problem(MANIFEST, "is damaged, or states another plan"))
                write_atomically(folder / MANIFEST, manifest.to_bytes())
        except Timeout:
            raise InputError(f"another run is using {folder}; wait for it, or give another --out") from None
        except OSError as error:
            if is_disk_failure(error):
                raise RunStoppedError(f"cannot write to {folder} ({error.strerror}); free some space") from None
            raise InputError(f"cannot write to {folder} ({error.strerror}); give another --out") from None
        yield
    finally:
        lock.release()
