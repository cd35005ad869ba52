import uPlot from "uplot";
import { compact, day, minute } from "../lib/format.js";

const HEIGHT = 240;
const LEAST_DRAG_PIXELS = 6;
const WHOLE_STEPS = Array.from({ length: 12 }, (_, power) =>
  [1, 2, 5].map((n) => n * 10 ** power),
).flat();

/** @typedef {{index: number, left: number, flipped: boolean}} Pointed */

/**
 * @typedef {object} Listener Times are Unix milliseconds.
 * @property {(pointed: Pointed | null) => void} onPoint
 * @property {(from: number, to: number) => void} onZoom
 * @property {(from: number, to: number) => void} onPick
 */

/** Stacked bars on a canvas, with refusals at the foot, where they are easiest to compare. */
export class Chart {
  #plot;
  #listener;
  #released = new AbortController();
  #resizes;
  #bucketMillis = 60_000;

  /**
   * @param {HTMLElement} frame
   * @param {Listener} listener
   */
  constructor(frame, listener) {
    this.#listener = listener;
    this.#plot = new uPlot(this.#options(frame.clientWidth), [[], [], [], []], frame);
    this.#resizes = new ResizeObserver(() =>
      this.#plot.setSize({ width: frame.clientWidth, height: HEIGHT }),
    );
    this.#resizes.observe(frame);
    const { signal } = this.#released;
    matchMedia("(prefers-color-scheme: dark)").addEventListener(
      "change",
      () => this.#plot.redraw(),
      { signal },
    );
    // uPlot swallows the click that ends a drag.
    this.#plot.over.addEventListener(
      "click",
      (event) => this.#report(listener.onPick, event.offsetX, event.offsetX),
      { signal },
    );
  }

  /** @param {Api.Summary} summary */
  show({ timeline, bucket_seconds: seconds, allowed_requests: anyAllowed }) {
    this.#bucketMillis = seconds * 1000;
    this.#plot.setData([
      timeline.map(({ time }) => Date.parse(time) + this.#bucketMillis / 2),
      timeline.map(({ blocked, allowed }) => (allowed ? blocked + allowed : null)),
      timeline.map(({ blocked, logged }) =>
        anyAllowed === null && logged ? blocked + logged : null,
      ),
      timeline.map(({ blocked }) => blocked || null),
    ]);
  }

  destroy() {
    this.#released.abort();
    this.#resizes.disconnect();
    this.#plot.destroy();
  }

  /**
   * @param {number} width
   * @returns {uPlot.Options}
   */
  #options(width) {
    const axis = {
      stroke: () => themed("muted"),
      font: `11px ${themed("sans")}`,
      ticks: { show: false },
    };
    return {
      width,
      height: HEIGHT,
      ms: 1,
      padding: [8, 0, 0, 0],
      legend: { show: false },
      cursor: {
        y: false,
        points: { show: false },
        drag: { setScale: false, dist: LEAST_DRAG_PIXELS },
      },
      scales: {
        x: { range: (plot) => this.#span(plot.data[0]) },
        y: { range: (_plot, _min, max) => [0, Math.max(4, (max ?? 0) * 1.05)] },
      },
      axes: [
        {
          ...axis,
          size: 24,
          space: 80,
          grid: { show: false },
          values: (_, times) => times.map(tick),
        },
        {
          ...axis,
          size: 40,
          space: 40,
          incrs: WHOLE_STEPS,
          grid: { stroke: () => themed("line"), width: 1 },
          values: (_, counts) => counts.map(compact),
        },
      ],
      series: [{}, bars("allowed"), bars("logged"), bars("refused")],
      hooks: { setCursor: [() => this.#point()], setSelect: [() => this.#zoom()] },
    };
  }

  /**
   * @param {ArrayLike<number>} centres
   * @returns {uPlot.Range.MinMax}
   */
  #span(centres) {
    const half = this.#bucketMillis / 2;
    return centres.length ? [centres[0] - half, centres[centres.length - 1] + half] : [null, null];
  }

  #point() {
    const { cursor, over } = this.#plot;
    const { idx: index, left = 0 } = cursor;
    const flipped = left > over.clientWidth / 2;
    this.#listener.onPoint(index == null ? null : { index, left: over.offsetLeft + left, flipped });
  }

  #zoom() {
    const { left, width } = this.#plot.select;
    if (width >= LEAST_DRAG_PIXELS) {
      this.#plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
      this.#report(this.#listener.onZoom, left, left + width);
    }
  }

  /**
   * Tells of the whole buckets between two pixels.
   *
   * @param {Listener["onZoom"]} tell
   * @param {number} left
   * @param {number} right
   */
  #report(tell, left, right) {
    const [first, last] = [left, right].map((x) => this.#plot.data[0][this.#plot.posToIdx(x)]);
    tell(first - this.#bucketMillis / 2, last + this.#bucketMillis / 2);
  }
}

/**
 * @param {string} colour
 * @returns {uPlot.Series}
 */
function bars(colour) {
  return {
    paths: uPlot.paths.bars?.({ size: [0.76, 64] }),
    fill: () => themed(colour),
    width: 0,
    points: { show: false },
  };
}

/** @param {number} time */
function tick(time) {
  return minute(time) === "00:00" ? day(time) : minute(time);
}

/** @param {string} name */
function themed(name) {
  return getComputedStyle(document.documentElement)
    .getPropertyValue(`--${name}`)
    .replace(/\s+/g, " ");
}
