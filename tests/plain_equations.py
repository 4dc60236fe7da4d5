"""The report's equations as printed, in NumPy: an oracle with no expansion and no polynomials."""

from pathlib import Path

import numpy as np

TERMS = Path(__file__).parent.parent / "emsdk-build" / "terms"
EARTH = np.genfromtxt(TERMS / "earth_terms.csv", delimiter=",", names=True, dtype="U2,f8,f8,f8")
NUTATION = np.loadtxt(TERMS / "nutation_terms.csv", delimiter=",", skiprows=1)
OBLIQUITY = [84381.448, -4680.93, -1.55, 1999.25, -51.38, -249.67, -39.05, 7.12, 27.87, 5.79, 2.45]
ARGUMENTS = [
    [297.85036, 445267.111480, -0.0019142, 1 / 189474],
    [357.52772, 35999.050340, -0.0001603, -1 / 300000],
    [134.96298, 477198.867398, 0.0086972, 1 / 56250],
    [93.27191, 483202.017538, -0.0036825, 1 / 327270],
    [125.04452, -1934.136261, 0.0020708, 1 / 450000],
]
MEAN_LONGITUDE = [280.4664567, 360007.6982779, 0.03032028, 1 / 49931, -1 / 15300, -1 / 2000000]
polynomial = np.polynomial.polynomial.polyval


def sin(degrees):
    return np.sin(np.radians(degrees))


def cos(degrees):
    return np.cos(np.radians(degrees))


def tan(degrees):
    return np.tan(np.radians(degrees))


def atan2(y, x):
    return np.degrees(np.arctan2(y, x))


def asin(x):
    return np.degrees(np.arcsin(x))


def earth_series(letter, tau):
    terms = EARTH[np.char.startswith(EARTH["series"], letter)]
    return sum(a * np.cos(b + c * tau) * tau ** int(name[1]) for name, a, b, c in terms) / 1e8


def geocentric(unix_seconds, delta_t):
    """For whole seconds of UT1."""
    days = (unix_seconds - 946728000) / 86400
    t = (days + delta_t / 86400) / 36525
    distance, beta = earth_series("R", t / 10), -np.degrees(earth_series("B", t / 10))
    w = NUTATION[:, :5] @ np.array([polynomial(t, x) for x in ARGUMENTS])
    a, b, c, d = NUTATION[:, 5:].T[:, :, None]
    dpsi = ((a + b * t) * sin(w)).sum(0) / 36e6
    epsilon = polynomial(t / 100, OBLIQUITY) / 3600 + ((c + d * t) * cos(w)).sum(0) / 36e6
    lam = np.degrees(earth_series("L", t / 10)) + 180 + dpsi - 20.4898 / (3600 * distance)
    alpha = atan2(sin(lam) * cos(epsilon) - tan(beta) * sin(epsilon), cos(lam)) % 360
    turn = (unix_seconds - 946728000) % 86400 / 240
    drift = polynomial(days / 36525, [0, 0, 0.000387933, -1 / 38710000])
    nu = 280.46061837 + turn + 0.98564736629 * days + drift + dpsi * cos(epsilon)
    bracket = polynomial(t / 10, MEAN_LONGITUDE) - 0.0057183 - alpha + dpsi * cos(epsilon)
    return {
        "right_ascension": alpha,
        "declination": asin(sin(beta) * cos(epsilon) + cos(beta) * sin(epsilon) * sin(lam)),
        "distance": distance,
        "hour_angle": nu - alpha,
        "eot": 4 * ((bracket + 180) % 360 - 180),
    }


def topocentric(unix_seconds, delta_t, latitude, longitude, elevation):
    sun = geocentric(unix_seconds, delta_t)
    sun["hour_angle"] = hour = sun["hour_angle"] + longitude
    delta, xi = sun["declination"], 8.794 / (3600 * sun["distance"])
    u = atan2(0.99664719 * tan(latitude), 1)
    x = cos(u) + elevation / 6378140 * cos(latitude)
    y = 0.99664719 * sin(u) + elevation / 6378140 * sin(latitude)
    across = cos(delta) - x * sin(xi) * cos(hour)
    shift = atan2(-x * sin(xi) * sin(hour), across)
    delta, hour = atan2((sin(delta) - y * sin(xi)) * cos(shift), across), hour - shift
    e0 = asin(sin(latitude) * sin(delta) + cos(latitude) * cos(delta) * cos(hour))
    lift = 1013.25 / 1010 * 283 / 288 * 1.02 / (60 * tan(e0 + 10.3 / (e0 + 5.11)))
    sun["true_altitude"], sun["altitude"] = e0, e0 + np.where(e0 >= -0.83337, lift, 0)
    sun["azimuth"] = 180 + atan2(sin(hour), cos(hour) * sin(latitude) - tan(delta) * cos(latitude))
    return sun
