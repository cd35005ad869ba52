import js from "@eslint/js";
import hooks from "eslint-plugin-react-hooks";
import globals from "globals";

export default [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  hooks.configs["recommended-latest"],
  {
    languageOptions: { globals: globals.browser },
    rules: {
      curly: "error",
      eqeqeq: ["error", "always", { null: "ignore" }],
      "max-lines": ["error", 220],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      "react-hooks/exhaustive-deps": "error",
    },
  },
];
