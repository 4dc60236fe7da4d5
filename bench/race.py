"""Runs contenders in turn on the same work. Each lives in a process of its own."""

import multiprocessing
import statistics
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from datetime import datetime, timedelta
from importlib.metadata import version
from time import perf_counter
from typing import Any

import numpy as np

import days
import ours
import peers
from contender import Contender, Trial, UnsuitedError
from pyspa_wasm import position
from pyspa_wasm._validation.report import separation
from pyspa_wasm._validation.scenarios import load_scenarios
from timing import spread
from works import NARROW, PLAIN, WORKS, Inputs, Work

CONTENDERS: dict[str, Callable[[], Contender]] = {
    "pyspa-wasm": ours.Wasm,
    NARROW: ours.Narrow,
    PLAIN: ours.Wasm,
    "pyspa-wasm, 2 threads": ours.TwoThreads,
    "our C, native": ours.Native,
    "sg2": peers.Sg2,
    "pyorbital": peers.Pyorbital,
    "suncalc": peers.Suncalc,
    "xclim": days.Xclim,
    "earthkit-meteo": peers.Earthkit,
    "sunwhere (PSA)": peers.Sunwhere,
    "sunposition": peers.Sunposition,
    "pvlib numba": peers.PvlibNumba,
    "pvlib": peers.Pvlib,
    "solar-spa": peers.SolarSpa,
    "astral": peers.Astral,
    "Pysolar": peers.Pysolar,
}

_WARM_BYTES, _ROWS_OF_FRESH_MEMORY = 500_000_000, 100_000
_PAIRS_IN_A_ROUND, _SECONDS_IN_A_ROUND = 7, 0.5

# The state of a contender's process.
_contender: Contender
_trial: Trial


def _largest_error_deg() -> float:
    """Against NREL's values, over the daytime scenarios of cities within 100 m of sea level."""
    errors = []
    for case in load_scenarios():
        if case["category"] == "cities" and case["options"].get("elevation", 0) <= 100:
            utc = datetime(*case["time"]) - timedelta(hours=case["options"]["timezone"])
            row = np.datetime64(utc), float(case["latitude"]), float(case["longitude"])
            zenith, azimuth = case["reference"]["zenith"], case["reference"]["azimuth"]
            if zenith < 85:
                found = _contender.direction(Inputs(*(np.array([value]) for value in row)))
                if not _contender.refracts:
                    sun = position(*row, fields=["zenith", "true_zenith"])
                    zenith += sun.true_zenith - sun.zenith
                turn = azimuth if found[1] is None else found[1]
                errors.append(np.ravel(separation(found[0], turn, zenith, azimuth))[0])
    return float(np.max(errors))


def _enter(name: str) -> dict[str, Any]:
    global _contender
    warnings.simplefilter("ignore")
    try:
        _contender = CONTENDERS[name]()
    except ImportError as error:
        return {"missing": str(error)}
    release = version(_contender.package) if _contender.package else None
    error_deg = _largest_error_deg() if _contender.has_positions else None
    return {"version": release, "error_deg": error_deg}


def _prepare(key: str, task: str) -> dict[str, Any] | None:
    global _trial
    method = getattr(_contender, task, None)
    if method is None:
        return None
    try:
        _trial = method(WORKS[key].inputs())
    except (UnsuitedError, ImportError):
        return None
    _trial.run()  # imports, compiling and caches are not the work
    return {"rows": _trial.rows, "error": _trial.error}


def _run() -> float:
    # A virtual machine may hand idle memory back to its host. Whoever touches it next pays about
    # 1 ns a byte, which would time the hypervisor. So everyone starts with memory just freed.
    if _trial.rows >= _ROWS_OF_FRESH_MEMORY:
        np.ones(_WARM_BYTES, np.uint8)
    return _trial.run() / _trial.rows * 1e9


class Field:
    """All contenders. `about` has each one's version and error, or why it is missing."""

    def __init__(self, names: list[str]) -> None:
        context = multiprocessing.get_context("spawn")
        self._processes = {name: ProcessPoolExecutor(1, context) for name in names}
        self.about = {name: self._call(name, _enter, name) for name in names}

    def _call(self, name: str, function: Callable[..., Any], *arguments: str) -> Any:
        return self._processes[name].submit(function, *arguments).result()

    def _paired(self, work: Work, rounds: int) -> dict[str, Any]:
        """The machine's speed drifts, but little between two short turns. They swap the lead."""
        ratios, end = list[float](), perf_counter() + rounds * _SECONDS_IN_A_ROUND
        while len(ratios) < rounds or (
            len(ratios) < rounds * _PAIRS_IN_A_ROUND and perf_counter() < end
        ):
            order = [work.ours, work.rival][:: -1 if len(ratios) % 2 else 1]
            ns = {name: self._call(name, _run) for name in order}
            ratios.append(ns[work.rival] / ns[work.ours])
        return {"ratio": statistics.median(ratios), "spread": spread(ratios), "pairs": len(ratios)}

    def race(self, key: str, rounds: int) -> dict[str, Any]:
        """Median nanoseconds a row. Taking turns spreads the machine's moods over everyone."""
        work = WORKS[key]
        others = (
            [] if work.only_rival else [n for n in self.about if "threads" not in n and n != PLAIN]
        )
        trials = {
            name: self._call(
                name, _prepare, key, (name == work.rival and work.rival_task) or work.task
            )
            for name in dict.fromkeys([work.ours, work.rival, *others])
            if "missing" not in self.about[name]
        }
        names = [name for name in trials if trials[name]]
        laps = [[self._call(name, _run) for name in names] for _ in range(rounds)]
        ns = dict(zip(names, map(statistics.median, zip(*laps, strict=True)), strict=True))
        paired = self._paired(work, rounds) if {work.rival, work.ours} <= set(ns) else {}
        goal = {"ours": work.ours, "rival": work.rival, "target": work.target}
        return {
            "title": work.title,
            **goal,
            "ratio": None,
            "ns_per_row": ns,
            "trials": trials,
        } | paired

    def close(self) -> None:
        for process in self._processes.values():
            process.shutdown()
