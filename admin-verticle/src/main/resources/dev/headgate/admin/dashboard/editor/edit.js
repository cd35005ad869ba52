import { useState } from "preact/hooks";
import { isConflict, read, write } from "../lib/api.js";
import { changesBetween, patched } from "../lib/fields.js";
import { useTask } from "../lib/task.js";

/** @typedef {{data: Api.Fields, tag?: string}} Version */

/**
 * An edit of one part of the draft. If somebody else saves that part first, saving fails, and their
 * version is kept for {@link import("./Conflict.js").Conflict} to show.
 *
 * @param {string} path
 * @param {Version} first
 */
export function useEdit(path, first) {
  const [base, setBase] = useState(first);
  const [value, setValue] = useState(first.data);
  const [theirs, setTheirs] = useState(/** @type {Version | null} */ (null));
  const task = useTask();
  const changes = changesBetween(base.data, value);

  /**
   * @param {Version} version
   * @param {Api.Fields} kept the changes to apply on top
   */
  function startFrom(version, kept = {}) {
    setBase(version);
    setValue(patched(version.data, kept));
    setTheirs(null);
  }

  /**
   * Says whether it is saved.
   *
   * @param {Api.Fields} body
   */
  async function save(body) {
    try {
      await write("PUT", path, { body, ifMatch: base.tag });
      startFrom(await read(path));
      return true;
    } catch (error) {
      if (!isConflict(error)) {
        throw error;
      }
      setTheirs(await read(path));
      return false;
    }
  }

  /** @param {Api.Fields} fields */
  const set = (fields) => setValue((current) => patched(current, fields));

  return { base, value, changes, theirs, task, set, setValue, save, startFrom };
}
