import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    // The grid's files are joined into one module, so each says which names it shares.
    languageOptions: { globals: globals.browser, sourceType: "script" },
    rules: { eqeqeq: "error", "no-shadow": "error", "no-var": "error", "prefer-const": "error" },
  },
  { files: ["**/keys.js", "**/refresh.js"], languageOptions: { sourceType: "module" } },
];
