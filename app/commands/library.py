from argparse import ArgumentParser, Namespace
from pathlib import Path

from ...core.answers import Answer
from ...core.errors import InputError
from ...core.formats.registry import read_file, write_file
from ...core.library.backups import backups_of, set_aside
from ...core.library.entries import SHELVES, DamagedLibraryError, shelf_of
from ...core.library.examples import example_entries
from ...core.library.location import library_path
from ...core.library.lookup import find_item
from ...core.library.store import Library
from . import common


def add_arguments(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(dest="action", required=True)
    add = actions.add_parser("add", help="add what a file holds")
    add.add_argument("file", type=Path, metavar="FILE")
    add.add_argument("--replace", action="store_true", help="make it the newest revision of the item with its name")
    common.add_tender(add)
    common.add_import(add)
    listing = actions.add_parser("list", help="list your own items and the examples")
    export = actions.add_parser("export", help="write an item in the format that the file's ending names")
    export.add_argument("name", metavar="NAME")
    export.add_argument("file", type=Path, metavar="FILE")
    export.add_argument("--kind", choices=SHELVES, help="where items of different kinds share the name")
    restore = actions.add_parser("restore", help="set a damaged library aside and go back to the newest backup")
    for action in (add, listing, export, restore):
        common.add_output(action)


def main(options: Namespace) -> int:
    answer, lines = {"add": _add, "list": _list, "export": _export, "restore": _restore}[options.action](options)
    if options.json:
        common.print_json({"warnings": []} | answer)
    else:
        print(*lines, sep="\n")
        common.print_warnings(answer.get("warnings", ()))
    return 0


def _add(options: Namespace) -> tuple[Answer, list[str]]:
    imported, library, names = read_file(options.file, common.import_options(options)), Library(), []
    for item in imported.items:
        same = (
            [e for e in library.entries() if (e.shelf, e.name) == (shelf_of(item), item.name)]
            if options.replace
            else []
        )
        note = f"Imported from {options.file.name}"
        names.append((library.save(int(same[0].key), item, note=note) if same else library.add(item, note)).item.name)
    return {"added": names, "warnings": list(imported.warnings)}, [f"Added {name}" for name in names]


def _list(options: Namespace) -> tuple[Answer, list[str]]:
    entries, answer, lines = [*Library().entries(), *example_entries()], {}, []
    for shelf in SHELVES:
        own = [entry for entry in entries if entry.shelf == shelf]
        answer[f"{shelf}s"] = [{"name": e.name, "summary": e.summary, "example": e.is_example} for e in own]
        lines += [
            f"{shelf.capitalize()}s",
            *(f"  {e.name:36} {e.summary:12} {'example' * e.is_example}".rstrip() for e in own),
        ]
    return answer, lines


def _export(options: Namespace) -> tuple[Answer, list[str]]:
    item = find_item(options.name, *[options.kind] * bool(options.kind))
    write_file(item, options.file)
    return {"output": str(options.file)}, [f"{item.name} is written to {options.file}."]


def _restore(options: Namespace) -> tuple[Answer, list[str]]:
    path = library_path()
    try:
        Library(path)
    except DamagedLibraryError:
        backup = next(iter(backups_of(path)), None)
        kept = set_aside(path, backup)
        source = f"the backup {backup.name}" if backup else "an empty one, as there is no backup"
        return {"damaged_file": str(kept)}, [f"The library is now {source}. The damaged file is kept as {kept}."]
    raise InputError("the library is sound, so nothing is restored", source=str(path))
