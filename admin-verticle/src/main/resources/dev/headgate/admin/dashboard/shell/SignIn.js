import { html } from "../lib/html.js";
import { Button } from "../ui/buttons.js";
import { Field } from "../ui/inputs.js";
import { Failure } from "../ui/states.js";

/** @param {{busy: boolean, error: Error | null, onSubmit: (event: SubmitEvent) => void}} props */
export function SignIn({ busy, error, onSubmit }) {
  return html`
    <main class="sign-in">
      <form class="card stack" onSubmit=${onSubmit}>
        <img src="assets/logo.svg" alt="" width="36" height="36" />
        <h1>Sign in to Headgate</h1>
        <${Field}
          label="Token"
          name="token"
          type="password"
          autocomplete="current-password"
          hint="HEADGATE_ADMIN_TOKEN, or the file admin-token in the data directory."
          required
          autofocus
        />
        <${Field}
          label="Your name"
          name="name"
          autocomplete="name"
          maxlength="100"
          hint="Optional. The history shows it beside your changes."
        />
        <${Failure} error=${error} />
        <${Button} kind="primary" type="submit" aria-busy=${busy}>Sign in<//>
      </form>
    </main>
  `;
}
