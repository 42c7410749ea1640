"""Names each test that was skipped or failed, and counts all, from the XML in the given folders."""
import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

counts = Counter()
for path in sorted(path for folder in sys.argv[1:] for path in Path(folder).glob("*.xml")):
    for case in ElementTree.parse(path).iter("testcase"):
        outcome = "passed"
        for tag, word in (("skipped", "skipped"), ("failure", "failed"), ("error", "failed")):
            if (detail := case.find(tag)) is not None:
                outcome = word
                reason = detail.get("message", "").partition("\n")[0]
                print(f"{word}: {case.get('classname')}.{case.get('name')}: {reason}")
        counts[outcome] += 1
print(f"{counts['passed']} passed, {counts['failed']} failed, {counts['skipped']} skipped")
