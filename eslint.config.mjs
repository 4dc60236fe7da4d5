import js from "@eslint/js";
import globals from "globals";

export default [
  {
    // The first are not ours, and the rest are older than this check.
    ignores: [
      ".venv/",
      "build/",
      "bench/solar_spa.mjs",
      "pyspa_wasm/spa.mjs",
      "pyspa_wasm/_validation/js/{jsc,node,rows}.mjs",
      "pyspa_wasm/_web/{diagram,page}.mjs",
      "tests/js/page.mjs",
    ],
  },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } } },
];
