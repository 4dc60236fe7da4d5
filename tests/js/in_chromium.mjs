// Installs the wheel in Pyodide within Chromium, and prints one zenith:
// node in_chromium.mjs CHROMIUM PYODIDE_FOLDER WHEEL...
import { basename, join } from "node:path";
import { chromium } from "playwright-core";

const [executablePath, folder, ...wheels] = process.argv.slice(2);
const browser = await chromium.launch({ executablePath });
const page = await browser.newPage();

// Every request is answered from these files, so nothing is fetched.
await page.route("**/*", (route) => {
  const name = basename(new URL(route.request().url()).pathname);
  if (!name) return route.fulfill({ contentType: "text/html", body: "<!doctype html>" });
  return route.fulfill({ path: wheels.find((wheel) => basename(wheel) === name) ?? join(folder, name) });
});
await page.goto("http://127.0.0.1/");
console.log(await page.evaluate(async (names) => {
  const { loadPyodide } = await import("/pyodide.mjs");
  const pyodide = await loadPyodide();
  await pyodide.loadPackage(names.map((name) => new URL(name, location.href).href));
  return pyodide.runPython(`
from pyspa_wasm import position
f"{position(['2020-06-21 14:00'], 50, 10, timezone='Europe/Berlin').zenith[0]:.3f}"`);
}, wheels.map((wheel) => basename(wheel))));
await browser.close();
