"""Every runtime must have run and agreed, and the host in C must print Python's bits.

python .ci/other_hosts.py PARITY.json OUTPUT_OF_THE_C_HOST
"""

import datetime as dt
import json
import sys
from pathlib import Path

from pyspa_wasm import spa, sun_events

parity, printed = (Path(name).read_text(encoding="utf-8") for name in sys.argv[1:])
comparisons = json.loads(parity)["comparisons"]
for name, found in comparisons.items():
    print(found["status"], name, found.get("version", ""), found.get("reason", ""))
if {found["status"] for found in comparisons.values()} != {"PASS"}:
    sys.exit("In CI, a runtime that is not run is a failure.")

place = 39.742476, -105.1786
sun = spa("2003-10-17T12:30:30-07:00", *place, elevation=1830.14, pressure=820, temperature=11)
sunrise = sun_events("2003-10-17", *place, timezone=-7, elevation=1830.14).sunrise
assert sunrise is not None
sunrise_us = (sunrise - dt.datetime.fromtimestamp(0, dt.timezone.utc)) // dt.timedelta(
    microseconds=1
)
found_in_c = [float(line.split()[1]) for line in printed.splitlines()]
if found_in_c != [sun.zenith, sun.azimuth, sunrise_us]:
    sys.exit(f"The host in C printed\n{printed}and Python has {sun}, {sunrise_us}.")
print("PASS the host in C")
