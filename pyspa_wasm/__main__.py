"""`python -m pyspa_wasm` is the program `pyspa-wasm`."""

from pyspa_wasm._cli.main import main

if __name__ == "__main__":
    main()
