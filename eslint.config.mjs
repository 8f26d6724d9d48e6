import { createRequire } from "node:module";

const tool = createRequire(new URL("build/tools/", import.meta.url));
const globals = tool("globals");

export default [
  tool("@eslint/js").configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "max-len": ["error", 120],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  { files: ["server/console/page/*.js"], languageOptions: { globals: globals.browser } },
  // The tests hand functions to the browser.
  { files: ["**/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
