// Runs a Python script in Pyodide: node pyodide.mjs PYODIDE_FOLDER WHEEL... -- SCRIPT ARGUMENT...
// The script sees the working folder as its own.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";

const [folder, ...rest] = process.argv.slice(2), divide = rest.indexOf("--");
const wheels = rest.slice(0, divide), command = rest.slice(divide + 1);

/** @type {typeof import("pyodide")} */
const { loadPyodide } = await import(pathToFileURL(resolve(folder, "pyodide.mjs")).href);
const pyodide = await loadPyodide({ env: { HOME: "/home/pyodide", PYTHONDONTWRITEBYTECODE: "1" } });
await pyodide.loadPackage(wheels.map((wheel) => resolve(wheel)), { messageCallback: () => {} });
pyodide.mountNodeFS("/host", process.cwd());
pyodide.FS.chdir("/host");
pyodide.globals.set("command", pyodide.toPy(command));
pyodide.globals.set("source", readFileSync(command[0], "utf8"));
process.exitCode = pyodide.runPython(`
import sys
sys.argv, status = command, 0
try:
    exec(compile(source, command[0], "exec"), {"__name__": "__main__"})
except SystemExit as stop:
    status = int(stop.code or 0)
status
`);
