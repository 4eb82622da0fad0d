import os

import pytest

from epitui.errors import InputError
from epitui.storage.files import list_files, read_text, remove_file, set_aside, write_file
from epitui.storage.settings import remember, setting
from epitui.storage.workspace import Workspace, enter, workspace


def test_a_file_is_replaced_only_on_request_and_keeps_its_mode_and_links(tmp_path):
    real, link = tmp_path / "new" / "real", tmp_path / "link"
    write_file(real, "β", overwrite=False)
    real.chmod(0o600)
    link.symlink_to(real)
    with pytest.raises(InputError, match="exists"):
        write_file(link, "γ", overwrite=False)
    assert read_text(real) == "β"
    write_file(link, "γ", overwrite=True)
    assert read_text(real) == "γ" and real.stat().st_mode & 0o777 == 0o600


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_file(tmp_path / "file", "old", overwrite=False)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError) as caught:
        write_file(tmp_path / "file", "new", overwrite=True)
    assert caught.value.message.args["reason"].key == "files.disk_full"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.geteuid() == 0, reason="root may write anything")
def test_a_read_only_file_is_not_replaced(tmp_path):
    write_file(tmp_path / "file", "old", overwrite=False)
    (tmp_path / "file").chmod(0o444)
    with pytest.raises(InputError, match="unwritable"):
        write_file(tmp_path / "file", "new", overwrite=True)


def test_the_size_limit_is_exact(tmp_path):
    (tmp_path / "file").write_bytes(b"#" * 256 * 1024)
    assert len(read_text(tmp_path / "file")) == 256 * 1024
    (tmp_path / "file").write_bytes(b"#" * (256 * 1024 + 1))
    with pytest.raises(InputError, match="too_large"):
        read_text(tmp_path / "file")


@pytest.mark.parametrize("name", ["missing", ".", "pipe", "binary", "loop", "x" * 300, "a\0b"])
def test_what_cannot_be_read_is_refused_without_blocking(tmp_path, name):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "binary").write_bytes(b"PK\x03\x04\x00\x81\x8d")
    (tmp_path / "loop").symlink_to(tmp_path / "loop")
    with pytest.raises(InputError):
        read_text(tmp_path / name)


@pytest.mark.parametrize(
    "action", [read_text, remove_file, set_aside, lambda path: write_file(path, "", overwrite=True)]
)
def test_a_confined_learner_stays_in_their_folder(tmp_path, action):
    (tmp_path / "file").write_text("theirs")
    enter(Workspace("learner", confined=True))
    workspace().folder.mkdir(parents=True)
    (workspace().folder / "link").symlink_to(tmp_path)
    for typed in (str(tmp_path / "file"), "link/file", "../other"):
        with pytest.raises(InputError, match="outside"):
            action(workspace().locate(typed))
    assert (tmp_path / "file").read_text() == "theirs"
    assert list_files(workspace().locate("link")) == []


def test_damaged_settings_are_set_aside():
    write_file(workspace().folder / "settings.json", "{", overwrite=False)
    assert setting("lang", ("en", "id")) is None
    remember("lang", "id")
    assert setting("lang", ("en", "id")) == "id"
    assert "{" in [path.read_text() for path in workspace().folder.iterdir()]
