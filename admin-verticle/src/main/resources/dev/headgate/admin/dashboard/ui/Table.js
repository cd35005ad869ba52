import { useState } from "preact/hooks";
import { number } from "../lib/format.js";
import { html } from "../lib/html.js";
import { Button } from "./buttons.js";

const PAGE_SIZE = 25;

/**
 * @template T
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: T) => Children} cell
 * @property {string} [style] classes of tables.css: a width, `end`, `from-tablet` or `from-desktop`
 * @property {boolean} [untitled] whether only a screen reader gets the title
 */

/**
 * @template T
 * @typedef {object} TableProps
 * @property {(Column<T> | false)[]} columns
 * @property {T[]} rows
 * @property {(row: T) => unknown} keyOf
 * @property {Children} empty what stands in for no rows
 * @property {(row: T) => void} [onRowClick] a short cut: some cell must offer it to the keyboard
 */

/**
 * @template T
 * @param {TableProps<T>} props
 */
export function Table({ columns, rows, keyOf, empty, onRowClick }) {
  if (rows.length === 0) {
    return empty;
  }
  const shown = columns.filter((column) => column !== false);
  return html`
    <table class=${onRowClick && "clickable"}>
      <thead>
        <tr>
          ${shown.map(
            ({ title, style, untitled }) => html`
              <th class=${style}><span class=${untitled && "unseen"}>${title}</span></th>
            `,
          )}
        </tr>
      </thead>
      <tbody>
        ${rows.map(
          (row) => html`
            <tr key=${keyOf(row)} onClick=${onRowClick && (() => onRowClick(row))}>
              ${shown.map(
                ({ cell, style }) => html`
                  <td class=${style}>${cell(row)}</td>
                `,
              )}
            </tr>
          `,
        )}
      </tbody>
    </table>
  `;
}

/**
 * A table that draws one page of its rows. Give it a new `key` to turn back to the first.
 *
 * @template T
 * @param {TableProps<T>} props
 */
export function PagedTable({ rows, ...table }) {
  const [wanted, setPage] = useState(0);
  const last = Math.max(0, Math.ceil(rows.length / PAGE_SIZE) - 1);
  const page = Math.min(wanted, last);
  const from = page * PAGE_SIZE;
  const to = Math.min(rows.length, from + PAGE_SIZE);
  return html`
    <${Table} rows=${rows.slice(from, to)} ...${table} />
    ${
      last > 0 &&
      html`
        <footer>
          <span class="grow">${`${number(from + 1)}–${number(to)} of ${number(rows.length)}`}</span>
          <${Button}
            icon="previous"
            label="Previous page"
            disabled=${page === 0}
            onClick=${() => setPage(page - 1)}
          />
          <${Button}
            icon="next"
            label="Next page"
            disabled=${page === last}
            onClick=${() => setPage(page + 1)}
          />
        </footer>
      `
    }
  `;
}

/**
 * A last column of buttons.
 *
 * @template T
 * @param {string} width
 * @param {(row: T) => Children} buttons
 * @returns {Column<T>}
 */
export function actionsColumn(width, buttons) {
  return {
    title: "Actions",
    untitled: true,
    style: `${width} actions`,
    cell: (row) => html`
      <div class="row">${buttons(row)}</div>
    `,
  };
}
