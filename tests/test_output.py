import errno
import io
import os

import pytest

from socialfield.output import OutputError, check_output


def test_a_forbidden_folder_is_refused_at_the_first_try(tmp_path, monkeypatch):
    """On Windows such a folder passes `os.access`, and `tempfile` then tries name after name."""
    tries = []

    def forbid(*arguments, **_):
        tries.append(arguments)
        assert len(tries) == 1
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(io, "open", forbid)
        patch.setattr("tempfile._os", None)
        patch.setattr(os, "access", lambda *_: True)
        with pytest.raises(OutputError, match="Permission denied"):
            check_output(tmp_path / "r.npz", [".npz"], None)


def test_the_check_leaves_no_file(tmp_path):
    check_output(tmp_path / "r.npz", [".npz"], None)
    assert list(tmp_path.iterdir()) == []
