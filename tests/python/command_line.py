"""The `seisbridge` command, run in this process."""

import numpy as np
from click.testing import CliRunner

from seisbridge.cli import main


def run(*arguments, status=0):
    """What it prints. It must end with (one of) `status`, and with no traceback."""
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code in np.atleast_1d(status), result.output
    return result.output
