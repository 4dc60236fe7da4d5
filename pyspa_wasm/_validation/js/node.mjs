// node node.mjs INPUTS OUTPUTS [the loader of NREL's module]
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { load } from "../../spa.mjs";
import { runNrel, runOurs } from "./rows.mjs";

const [inputs, outputs, nrel] = process.argv.slice(2);
const bytes = new Uint8Array(readFileSync(inputs)).buffer;
const results = nrel
  ? runNrel(await createRequire(import.meta.url)(nrel)(), bytes)
  : runOurs((await load()).spa, bytes);
writeFileSync(outputs, results);
