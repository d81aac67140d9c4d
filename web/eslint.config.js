import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["dist"] },
  js.configs.recommended,
  { rules: { eqeqeq: "error", curly: "error", "prefer-const": "error" } },
  { files: ["site/**"], languageOptions: { globals: globals.browser } },
  // A test runs in Node, and hands some of its functions to the page.
  { files: ["tests/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
