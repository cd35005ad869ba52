import { render } from "preact";
import { html } from "./lib/html.js";
import { App } from "./shell/App.js";

render(
  html`
    <${App} />
  `,
  document.body,
);
