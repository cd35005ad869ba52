const WHOLE = new Intl.NumberFormat("en");
const COMPACT = new Intl.NumberFormat("en", { notation: "compact", maximumFractionDigits: 1 });
const PERCENT = new Intl.NumberFormat("en", { style: "percent", maximumFractionDigits: 1 });
const DAY = new Intl.DateTimeFormat("en", { month: "short", day: "numeric" });
const MINUTE = new Intl.DateTimeFormat("en", { timeStyle: "short", hourCycle: "h23" });
const SECOND = new Intl.DateTimeFormat("en", { timeStyle: "medium", hourCycle: "h23" });
const COUNTRIES = new Intl.DisplayNames("en", { type: "region" });

/** @typedef {string | number} Time an ISO date, or Unix milliseconds */

/** @param {number} value */
export const number = (value) => WHOLE.format(value);

/** @param {number} value */
export const compact = (value) => COMPACT.format(value);

/** @type {(part: number, whole: number) => string} */
export const percent = (part, whole) => PERCENT.format(whole ? part / whole : 0);

/** @type {(count: number, noun: string) => string} */
export const plural = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {Time} time */
export const day = (time) => DAY.format(new Date(time));

/** @param {Time} time */
export const minute = (time) => MINUTE.format(new Date(time));

/** @param {Time} time */
export const dayAndMinute = (time) => `${day(time)}, ${minute(time)}`;

/** @param {Time} time */
export const isToday = (time) => new Date(time).toDateString() === new Date().toDateString();

/**
 * To the second, and with the day unless that is today.
 *
 * @param {Time} time
 */
export function moment(time) {
  const date = new Date(time);
  return isToday(time) ? SECOND.format(date) : `${day(time)}, ${SECOND.format(date)}`;
}

/**
 * The two largest units, as in "1h 5m".
 *
 * @param {number} seconds
 */
export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  const counts = [whole / 86400, (whole / 3600) % 24, (whole / 60) % 60, whole % 60];
  const parts = counts.map((count, i) => `${Math.floor(count)}${"dhms"[i]}`);
  const first = counts.findIndex((count) => count >= 1);
  return first < 0 ? "0s" : parts.slice(first, first + 2).join(" ");
}

/** @param {string} code */
export function country(code) {
  return /^[A-Z]{2}$/.test(code) ? (COUNTRIES.of(code) ?? code) : code;
}
