import json
import random
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from crankpin.app.cli import main
from crankpin.core.library import backups, restoring
from crankpin.core.library.entries import DamagedLibraryError, to_text
from crankpin.core.library.store import Library
from crankpin.core.model.documents import changed
from crankpin.core.studies.case import Case
from support import CASES, case, example, written

DESIGN = case("fliegner-iv")


def named(name, notes=""):
    return changed(DESIGN, {"name": name, "notes": notes})


def spoil(library_file, revision):
    with closing(sqlite3.connect(library_file)) as connection, connection:
        connection.execute("UPDATE revisions SET content = substr(content, 1, 40) WHERE id = ?", (revision,))


def held():
    return {entry.name: Library().load(entry.key).item for entry in Library().entries()}


def command(capsys, *words):
    capsys.readouterr()
    status = main(["library", *words, "--json"])
    out, err = capsys.readouterr()
    return status, json.loads(out) if out else err


def test_a_library_cut_to_nothing_is_damaged(library_file, capsys):
    assert command(capsys, "add", str(CASES / "fliegner-iv.toml"))[0] == 0
    before = held()
    library_file.write_bytes(b"")
    status, said = command(capsys, "list")
    assert status == 2 and "damaged" in said and library_file.read_bytes() == b""
    assert command(capsys, "restore")[0] == 0 and held() == before


def test_an_empty_file_that_never_was_a_library_becomes_one(library_file):
    library_file.parent.mkdir(exist_ok=True)
    library_file.touch()
    assert Library().add(DESIGN).key == 1


def test_a_damaged_revision_is_found_and_the_rest_is_salvaged(library_file, capsys):
    old, edited = (Library().add(named(name)) for name in ("Old", "Edited"))
    backups.back_up(library_file)
    Library().save(edited.key, named("Edited", "whole"))
    Library().add(named("New"))
    for revision in (old, Library().save(edited.key, named("Edited", "spoilt")), Library().add(named("Gone"))):
        spoil(library_file, revision.revision)
    with pytest.raises(DamagedLibraryError, match='"Old"'):
        Library().load(old.key)
    assert '"Gone"' in command(capsys, "list")[1]["warnings"][0]
    status, answer = command(capsys, "restore")
    assert (status, answer["salvaged"], answer["lost"]) == (0, ["Edited", "New"], ["Edited", "Gone"])
    assert held() == {"Edited": named("Edited", "whole"), "New": named("New"), "Old": named("Old")}
    assert not Library().damage() and len(Library().revisions(edited.key)) == 2


def test_a_damaged_library_is_not_backed_up(library_file):
    spoil(library_file, Library().add(DESIGN).revision)
    assert Library().back_up_if_sound() and not backups.backups_of(library_file)


def test_any_backup_may_be_restored_and_a_damaged_one_is_passed_over(library_file, capsys):
    Library().add(named("First"))
    backups.back_up(library_file, "a")
    Library().add(named("Second"))
    backups.back_up(library_file, "b")
    written(library_file.parent, "library.sqlite.backups/2999-01-01-daily.sqlite", "")
    listed = command(capsys, "backups")[1]["backups"]
    assert [backup["items"] for backup in listed] == [None, 2, 1] and command(capsys, "restore")[0] == 2
    assert command(capsys, "restore", "2999")[0] == 2 and list(held()) == ["First", "Second"]
    status, answer = command(capsys, "restore", listed[2]["name"])
    assert status == 0 and list(held()) == ["First"] and Path(answer["damaged_file"]).exists()
    library_file.write_bytes(b"x" * 9000)
    assert command(capsys, "restore")[1]["backup"] == listed[1]["name"]


def test_salvage_without_a_backup_keeps_every_kind_and_a_cases_ties(library_file):
    design = Library().add(named("Own"))
    Library().add(Case(design.item, track=example("Main line bank (invented)"), name="Kept"))
    Library().add(example("Main line bank (invented)"))
    Library().save(design.key, named("Own", "later"))
    before = {name: to_text(item) for name, item in held().items()}
    library_file.write_bytes(bytes(4096) + library_file.read_bytes()[4096:])
    restoring.restore(library_file, None, salvage=True)
    assert {name: to_text(item) for name, item in held().items()} == before and held()["Kept"].design.notes == "later"


@pytest.mark.parametrize("seed", range(8))
def test_whatever_page_is_spoilt_the_outcome_is_sound_and_nothing_is_invented(library_file, seed):
    chance = random.Random(seed)
    for number in range(20):
        Library().add(named(f"No. {number}", chance.randbytes(600).hex()))
    before, data = held(), library_file.read_bytes()
    start = chance.randrange(len(data) // 2, len(data))
    library_file.write_bytes(data[:start] + (chance.randbytes(3000) + data[start + 3000 :]) * (seed % 2))
    restoring.restore(library_file, None, salvage=True)
    assert held() and held().items() <= before.items() and not Library().damage()


def test_a_library_that_has_gone_is_named_and_restored(library_file, capsys):
    Library().add(DESIGN)
    backups.back_up(library_file)
    library_file.unlink()
    assert "holds nothing" in command(capsys, "list")[1]["warnings"][0]
    assert command(capsys, "restore")[0] == 0 and list(held().values()) == [DESIGN]
