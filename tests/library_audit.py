"""scripts/audit.py and its record, for tests that pin what an installed library gives."""
import importlib.util

import pytest
from conftest import ROOT

spec = importlib.util.spec_from_file_location("audit", ROOT / "scripts/audit.py")
audit = importlib.util.module_from_spec(spec)
spec.loader.exec_module(audit)
RECORD = audit.load_record()


def require_as_recorded(pixoracle, row):
    """Skips unless the library's version and the CPU are those of the audit's row."""
    recorded = RECORD[row].version, RECORD[row].cpu
    here = audit.version_and_call(pixoracle.path, row)[0], audit.this_cpu(row)
    if here != recorded:
        pytest.skip(f"{row} is known for {' on '.join(recorded)}, and this is {' on '.join(here)}")
