"""Pairs us with each peer on the same work. Each contender lives in a process of its own."""

import ctypes
import multiprocessing
import os
import statistics
import sys
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from importlib.metadata import version
from typing import Any

import numpy as np

import days
import floors
import ours
import peers
import works
from contender import Contender, Trial
from pyspa_wasm import position
from pyspa_wasm._validation.report import separation
from pyspa_wasm._validation.scenarios import load_scenarios
from timing import SECONDS_IN_A_ROUND, in_turn, laps, ratio_of
from works import WORKS, Inputs, Peer

CONTENDERS: dict[str, Callable[[], Contender]] = {
    works.OURS: ours.Wasm,
    works.FLOAT32: ours.Float32,
    works.PLAIN: ours.Wasm,
    works.TWO_THREADS: ours.TwoThreads,
    works.NATIVE: ours.Native,
    works.KERNEL: floors.KernelAlone,
    works.FLOAT32_KERNEL: floors.Float32KernelAlone,
    works.COPIES: floors.Copies,
    works.FLOAT32_COPIES: floors.Float32Copies,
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

# Enough for a peer's results and temporary arrays.
_WARM_BYTES_A_ROW, _MOST_WARM_BYTES = 200, 500_000_000
_ROWS_OF_FRESH_MEMORY = 100_000
_CORES = sorted(os.sched_getaffinity(0)) if sys.platform == "linux" else []

# The state of a contender's process.
_contender: Contender
_trials: dict[tuple[str, str], Trial] = {}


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


def _steady_the_heap() -> None:
    """glibc moves these two limits with a process's past, which can triple the time of a call.

    With them fixed, arrays of up to 32 MB reuse memory, as they come to in a long job.
    """
    trim_threshold, mmap_threshold = -1, -3  # of malloc.h
    with suppress(AttributeError, OSError):
        ctypes.CDLL(None).mallopt(mmap_threshold, 32 << 20)
        ctypes.CDLL(None).mallopt(trim_threshold, 1 << 30)


def _enter(name: str) -> dict[str, Any]:
    global _contender
    warnings.simplefilter("ignore")
    _steady_the_heap()
    try:
        _contender = CONTENDERS[name]()
    except ImportError as error:
        return {"missing": str(error)}
    release = version(_contender.package) if _contender.package else None
    error_deg = _largest_error_deg() if _contender.has_positions else None
    return {"version": release, "error_deg": error_deg}


def _take_cores(key: str) -> None:
    """Each core has its own neighbours, so a pair must take its turns on the same one."""
    if sys.platform == "linux":
        os.sched_setaffinity(0, _CORES[-1:] if WORKS[key].on_one_core else _CORES)


def _prepare(key: str, task: str) -> dict[str, Any] | None:
    _take_cores(key)
    try:
        trial = _trials[key, task] = getattr(_contender, task)(WORKS[key].inputs())
    except ImportError:
        return None
    trial.run()  # imports, compiling and caches are not the work
    return {"rows": trial.rows, "error": trial.error}


def _nanoseconds_a_row(key: str, task: str) -> float:
    _take_cores(key)
    trial = _trials[key, task]
    # A virtual machine may hand idle memory back to its host. Whoever touches it next pays about
    # 1 ns a byte, which would time the hypervisor. So everyone starts with memory just freed.
    if trial.rows >= _ROWS_OF_FRESH_MEMORY:
        np.ones(min(trial.rows * _WARM_BYTES_A_ROW, _MOST_WARM_BYTES), np.uint8)
    return trial.run() / trial.rows * 1e9


class Field:
    """The contenders. `about` has each one's version and error, or why it is missing."""

    def __init__(self, names: list[str]) -> None:
        context = multiprocessing.get_context("spawn")
        self._processes = {name: ProcessPoolExecutor(1, context) for name in names}
        self.about = {name: self.call(name, _enter, name) for name in names}

    def call(self, name: str, function: Callable[..., Any], *arguments: str) -> Any:
        return self._processes[name].submit(function, *arguments).result()

    def close(self) -> None:
        for process in self._processes.values():
            process.shutdown()


class Race:
    """One work. A machine's moods last for many seconds, so its rounds should lie far apart."""

    def __init__(self, field: Field, key: str, peers: list[Peer]) -> None:
        self._field, self._key, self._work = field, key, WORKS[key]
        self._us = Peer(self._work.ours)
        self._peers = peers
        self._trials = {side: self._ask(side, _prepare) for side in [self._us, *peers]}
        self._pairs: dict[Peer, list[dict[str, float]]] = {
            peer: [] for peer in peers if self._trials[peer] and self._trials[self._us]
        }

    def _ask(self, side: Peer, function: Callable[[str, str], Any]) -> Any:
        if "missing" in self._field.about[side.name]:
            return None
        return self._field.call(side.name, function, self._key, side.task or self._work.task)

    def run_a_round(self) -> None:
        for peer, pairs in self._pairs.items():
            sides = {"ours": self._us, "theirs": peer}
            clocks: dict[str, Callable[[], float]] = {
                name: partial(self._ask, side, _nanoseconds_a_row) for name, side in sides.items()
            }
            # A ratio with a target gets more of the time.
            for _ in (
                laps(2, SECONDS_IN_A_ROUND) if peer.target else laps(1, SECONDS_IN_A_ROUND / 3)
            ):
                pairs.append(in_turn(len(pairs), clocks))

    def _figures(self, side: Peer, ns: list[float]) -> dict[str, Any]:
        return {"ns_per_row": statistics.median(ns), **self._trials[side]} if ns else {}

    def results(self) -> dict[str, Any]:
        """A side that was not timed has no figures."""
        peers = {}
        for peer in self._peers:
            pairs = self._pairs.get(peer, [])
            found: dict[str, Any] = {"target": peer.target, "task": peer.task}
            found |= self._figures(peer, [pair["theirs"] for pair in pairs])
            if pairs:
                found["ratio"] = ratio_of((pair["theirs"], pair["ours"]) for pair in pairs)
            peers[peer.name] = found
        our_ns = [pair["ours"] for pairs in self._pairs.values() for pair in pairs]
        us = {"name": self._us.name, **self._figures(self._us, our_ns)}
        return {"title": self._work.title, "ours": us, "peers": peers}
