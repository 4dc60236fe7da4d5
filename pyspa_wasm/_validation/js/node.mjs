// node node.mjs [the loader of NREL's module], in a folder that holds the inputs
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { runNrel, runOurs } from "./rows.mjs";

const nrel = process.argv[2], read = (name) => new Uint8Array(readFileSync(name)).buffer;
const pieces = nrel ? [runNrel(await createRequire(import.meta.url)(nrel)(), read("rows"))] : await runOurs(read);
writeFileSync("outputs", Buffer.concat(pieces));
