"""The other packages, each through its public interface and on one thread."""

import json
import shutil
import subprocess
from collections.abc import Callable
from datetime import datetime
from importlib import import_module
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np

from contender import Contender, Trial, UnsuitedError, first_rows, require_years, timed
from works import ZONE, Inputs

ROOT = Path(__file__).resolve().parent.parent


class Sg2(Contender):
    """Timed without refraction, which it leaves to a second call."""

    package = "sg2"

    def __init__(self) -> None:
        self._sg2 = import_module("sg2")

    def _action(self, inputs: Inputs) -> Callable[[], Any]:
        require_years(inputs, 1950, 2100)
        latitude, times = inputs.latitude.ravel(), inputs.times.ravel()
        points = np.stack([inputs.longitude.ravel(), latitude, 0 * latitude], axis=1)
        fields = ["topoc.gamma_S0", "topoc.alpha_S"]
        return lambda: self._sg2.sun_position(points, times, fields).topoc

    def direction(self, inputs: Inputs) -> tuple[Any, Any]:
        sun = self._action(inputs)()
        altitude = self._sg2.topocentric_correction_refraction_SAE(sun.gamma_S0, 1013.25, 15.0)
        return 90 - np.degrees(altitude), np.degrees(sun.alpha_S)

    def positions(self, inputs: Inputs) -> Trial:
        return timed(inputs.rows, self._action(inputs))


class Pvlib(Contender):
    package = "pvlib"
    how = "numpy"

    def __init__(self) -> None:
        self._pandas, self._pvlib = import_module("pandas"), import_module("pvlib")

    def _action(self, inputs: Inputs) -> Callable[[], Any]:
        """It takes one site a call, so the first stands for all."""
        index = self._pandas.DatetimeIndex(inputs.times.ravel(), tz="UTC")
        site = float(inputs.latitude.flat[0]), float(inputs.longitude.flat[0])
        spa_python = self._pvlib.solarposition.spa_python
        return lambda: spa_python(index, *site, temperature=15, how=self.how, numthreads=1)

    def direction(self, inputs: Inputs) -> tuple[Any, Any]:
        sun = self._action(inputs)()
        return sun.apparent_zenith.to_numpy(), sun.azimuth.to_numpy()

    def positions(self, inputs: Inputs) -> Trial:
        if inputs.times.size == 1:
            raise UnsuitedError
        inputs = inputs._replace(times=inputs.times.ravel()[:100_000])
        return timed(inputs.times.size, self._action(inputs))

    def frame(self, inputs: Inputs) -> Trial:
        return timed(inputs.rows, self._action(inputs))

    def events(self, inputs: Inputs) -> Trial:
        index = self._pandas.DatetimeIndex(inputs.times, tz=ZONE)
        site = float(inputs.latitude), float(inputs.longitude)
        events = self._pvlib.solarposition.sun_rise_set_transit_spa
        return timed(len(index), lambda: events(index, *site, how=self.how, numthreads=1))


class PvlibNumba(Pvlib):
    how = "numba"

    def __init__(self) -> None:
        import_module("numba")
        super().__init__()


class Sunwhere(Contender):
    """With its default algorithm, PSA, which is its fastest."""

    package = "sunwhere"

    def __init__(self) -> None:
        self._sunwhere = import_module("sunwhere")
        import_module("numexpr").set_num_threads(1)

    def direction(self, inputs: Inputs) -> tuple[Any, Any]:
        sun = self._sunwhere.sites(*(part.ravel() for part in inputs))
        return sun.sza.to_numpy(), sun.saa.to_numpy() + 180

    def positions(self, inputs: Inputs) -> Trial:
        require_years(inputs, 1678, 2261)
        sites = 1_000_000 // inputs.times.size
        part = Inputs(inputs.times.reshape(-1, 1), *(a.ravel()[:sites] for a in inputs[1:]))
        return timed(part.rows, lambda: self.direction(part))


class RowByRow(Contender):
    def one(self, when: datetime, latitude: float, longitude: float) -> tuple[float, float]:
        raise NotImplementedError

    def direction(self, inputs: Inputs) -> tuple[Any, Any]:
        return self.one(*first_rows(inputs, 1)[0])

    def positions(self, inputs: Inputs) -> Trial:
        rows = first_rows(inputs, 1000)
        return timed(len(rows), lambda: [self.one(*row) for row in rows])

    spa_za = positions


class Pysolar(RowByRow):
    package = "pysolar"

    def __init__(self) -> None:
        self._solar = import_module("pysolar.solar")

    def one(self, when: datetime, latitude: float, longitude: float) -> tuple[float, float]:
        azimuth, altitude = self._solar.get_position(latitude, longitude, when)
        return 90 - altitude, azimuth


class Astral(RowByRow):
    package = "astral"

    def __init__(self) -> None:
        self._astral, self._sun = import_module("astral"), import_module("astral.sun")

    def one(self, when: datetime, latitude: float, longitude: float) -> tuple[float, float]:
        observer = self._astral.Observer(latitude, longitude)
        zenith, azimuth = self._sun.zenith_and_azimuth(observer, when)
        return zenith, azimuth

    def day(self, inputs: Inputs) -> Trial:
        dates, zone = [row[0].date() for row in first_rows(inputs, 5000)], ZoneInfo(ZONE)
        observer = self._astral.Observer(float(inputs.latitude), float(inputs.longitude))
        return timed(len(dates), lambda: [self._sun.sun(observer, d, tzinfo=zone) for d in dates])


class SolarSpa(Contender):
    """NREL's C under Node. solar_spa.mjs does the timing, after a warm-up."""

    def __init__(self) -> None:
        if not (shutil.which("node") and (ROOT / "node_modules" / "solar-spa").is_dir()):
            raise ImportError("needs Node, and `npm install` in the checkout")

    def _node(self, rows: list[tuple[datetime, float, float]], function: int) -> Any:
        request = {"rows": [(t.timestamp() * 1e3, a, b) for t, a, b in rows], "function": function}
        command = ["node", str(ROOT / "bench" / "solar_spa.mjs")]
        return json.loads(subprocess.check_output(command, input=json.dumps(request), text=True))

    def direction(self, inputs: Inputs) -> tuple[Any, Any]:
        sun = self._node(first_rows(inputs, 1), 0)["last"]
        return sun["zenith"], sun["azimuth"]

    def spa_all(self, inputs: Inputs, function: int = 3) -> Trial:
        rows = first_rows(inputs, 20_000)
        return Trial(len(rows), lambda: self._node(rows, function)["loop_seconds"])

    def spa_za(self, inputs: Inputs) -> Trial:
        return self.spa_all(inputs, 0)

    positions = spa_za

    def start(self, inputs: Inputs) -> Trial:
        return Trial(1, lambda: self._node([], 0)["init_seconds"])
