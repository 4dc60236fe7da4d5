// jsc -m jsc.mjs, in a folder that holds the inputs. It prints the outputs as hexadecimal.
import { runOurs } from "./rows.mjs";

for (const piece of await runOurs((name) => new Uint8Array(readFile(name, "binary")).buffer)) {
  print(Array.from(piece, (byte) => byte.toString(16).padStart(2, "0")).join(""));
}
