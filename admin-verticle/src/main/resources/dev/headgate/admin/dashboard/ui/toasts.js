import { capitalised } from "../lib/format.js";
import { html } from "../lib/html.js";
import { Store, useStore } from "../lib/store.js";
import { Notice } from "./layout.js";

const MOST = 3;
const MILLIS = { good: 4000, warn: 12_000, bad: 12_000 };

const toasts = new Store(/** @type {{text: string, tone: string}[]} */ ([]));

/**
 * @param {string} text
 * @param {keyof typeof MILLIS} tone
 */
export function toast(text, tone = "good") {
  const added = { text: capitalised(text), tone };
  toasts.set([...toasts.value, added].slice(-MOST));
  setTimeout(() => toasts.set(toasts.value.filter((each) => each !== added)), MILLIS[tone]);
}

/**
 * Says that something is done, unless its answer tells of a deploy that missed some node.
 *
 * @param {Partial<Api.Deployment> | void} answer
 * @param {string} done
 */
export function announce(answer, done) {
  if (answer?.status === "partial") {
    toast(answer.message ?? done, "warn");
  } else {
    toast(done);
  }
}

/**
 * Reports on an action that has no form in which to show a failure.
 *
 * @param {Promise<Partial<Api.Deployment> | void>} action
 * @param {string} done
 */
export function report(action, done) {
  return action.then(
    (answer) => announce(answer, done),
    (error) => toast(error.message, "bad"),
  );
}

export function Toasts() {
  return html`
    <div class="toasts" aria-live="polite">
      ${useStore(toasts).map(
        ({ text, tone }) => html`
          <${Notice} tone=${tone}>${text}<//>
        `,
      )}
    </div>
  `;
}
