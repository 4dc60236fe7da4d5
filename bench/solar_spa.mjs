// Times solar-spa for peers.py: a request on standard input, figures on standard output.
import { readFileSync } from "node:fs";
import { init, spa } from "solar-spa";

const request = JSON.parse(readFileSync(0, "utf8"));
const rows = request.rows.map(([ms, latitude, longitude]) => [new Date(ms), latitude, longitude]);
const options = { timezone: 0, function: request.function };
let last;

async function secondsOf(action) {
  const start = performance.now();
  await action();
  return (performance.now() - start) / 1e3;
}

async function loop() {
  for (const [when, latitude, longitude] of rows) last = await spa(when, latitude, longitude, options);
}

const init_seconds = await secondsOf(init);
await loop(); // lets V8 optimise first
const loop_seconds = await secondsOf(loop);
console.log(JSON.stringify({ init_seconds, loop_seconds, last }));
