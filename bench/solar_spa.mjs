// Times solar-spa for peers.py: a request on standard input, figures on standard output.
import { createInterface } from "node:readline";
import { init, spa } from "solar-spa";

const lines = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
const request = JSON.parse((await lines.next()).value);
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
do {
  const loop_seconds = await secondsOf(loop);
  console.log(JSON.stringify({ init_seconds, loop_seconds, last }));
} while (!(await lines.next()).done);
