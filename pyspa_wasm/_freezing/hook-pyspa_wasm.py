"""What PyInstaller cannot find by reading imports."""

from PyInstaller.utils.hooks import collect_data_files, collect_dynamic_libs

datas = collect_data_files("pyspa_wasm")
binaries = collect_dynamic_libs("wasmtime", search_patterns=["*.so", "*.dll", "*.dylib"])
# These are needed only for their own values, so a program that has such values imports them itself.
excludedimports = ["astropy", "dask", "pandas", "xarray"]
