"""The last release, unpacked from git, so that a benchmark can time it in the same run."""

import io
import os
import subprocess
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

RELEASE = "ee75921"
TODAY = Path(__file__).resolve().parents[1]


@contextmanager
def unpacked(release=RELEASE):
    """A temporary folder with the release's library and lessons."""
    command = ["git", "-C", TODAY, "archive", release, "durakit", "notebooks", "exercises"]
    archive = subprocess.run(command, check=True, capture_output=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        # Debian's Python 3.11.2 has no filters.
        tar.extraction_filter = getattr(tarfile, "data_filter", None)
        tar.extractall(folder)
        yield Path(folder)


def environment(tree):
    """Variables under which `python -P` imports durakit from `tree`, on one thread."""
    return os.environ | {"PYTHONPATH": str(tree), "OPENBLAS_NUM_THREADS": "1"}
