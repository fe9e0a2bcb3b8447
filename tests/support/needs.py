import os
import shutil

import pytest


def need(is_there, remedy):
    """What is missing fails CI, and for anyone else is a skip that says what to do."""
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(remedy)


def program(name, package):
    path = shutil.which(name, path=f"{os.environ['PATH']}:/usr/sbin:/usr/local/sbin")
    need(path, f"install {package}")
    return path
