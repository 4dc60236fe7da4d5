"""From a weather year to a PV plant's yield, in the open and in a valley.

It needs the pvlib and plot extras. The weather is the typical year that comes with pvlib.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pvlib
from pvlib.modelchain import ModelChain
from pvlib.pvsystem import Array, PVSystem, SingleAxisTrackerMount

from pyspa_wasm import Skyline, sunlight
from pyspa_wasm.location import Location

weather_file = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
weather, header = pvlib.iotools.read_tmy3(weather_file)
weather = weather[["ghi", "dni", "dhi", "temp_air", "wind_speed"]]
hours = {"interval": "1h", "label": "end"}  # each row is the mean of the hour before its time
site = Location.from_tmy(header, **hours)

# The hills hide part of each hour's direct light. The sky's light is taken to be the same.
ridge = Skyline(range(0, 360, 30), [9, 16, 27, 33, 30, 21, 12, 22, 29, 31, 24, 14])
shade = sunlight(
    weather.index, site.latitude, site.longitude, skyline=ridge, fields="shaded_fraction", **hours
)
in_valley = weather.assign(dni=weather.dni * (1 - shade.shaded_fraction))

kilowatt_on_a_tracker = Array(
    SingleAxisTrackerMount(),
    module_parameters={"pdc0": 1000, "gamma_pdc": -0.004},
    temperature_model_parameters={"a": -3.47, "b": -0.0594, "deltaT": 3},
)
system = PVSystem([kilowatt_on_a_tracker], inverter_parameters={"pdc0": 1000})

irradiation, energy = {}, {}
for name, own_weather in [("in the open", weather), ("in the valley", in_valley)]:
    chain = ModelChain.with_pvwatts(system, site, transposition_model="isotropic")
    results = chain.run_model(own_weather).results
    irradiation[name] = results.total_irrad.poa_global.sum() / 1000
    energy[name] = results.ac / 1000
    print(f"{name}: {irradiation[name]:.0f} kWh/m2 on the panels, {energy[name].sum():.0f} kWh/kW")

months = (weather.index - pd.Timedelta("30min")).month
pd.DataFrame(energy).groupby(months).sum().plot.bar(
    title="A tracker's yield in Greensboro", xlabel="month", ylabel="kWh per kW", rot=0
)
plt.savefig("pv_yield.png")
