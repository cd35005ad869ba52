import { useEffect, useState } from "preact/hooks";
import { duration } from "../lib/format.js";
import { html } from "../lib/html.js";

/** @param {{until: string}} props */
export function TimeLeft({ until }) {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), 1000);
    return () => clearInterval(timer);
  }, []);
  const seconds = (Date.parse(until) - now) / 1000;
  return html`
    <time datetime=${until} title=${new Date(until).toLocaleString()}>
      ${seconds > 0 ? `${duration(seconds)} left` : "lapsed"}
    </time>
  `;
}
