import { useEffect, useState } from "preact/hooks";
import { generation, read } from "./api.js";
import { useStore } from "./store.js";

const RETRY_MILLIS = 3000;

/**
 * @template T
 * @typedef {{data?: T, tag?: string, error?: Error}} Resource
 */

/**
 * Reads a path, and again after every change. A failure keeps what was read before.
 *
 * @param {string} path
 * @param {number} [everyMillis] to go on reading while the tab is visible
 * @returns {Resource<any>}
 */
export function useResource(path, everyMillis) {
  const [state, setState] = useState({ path });
  const currentGeneration = useStore(generation);

  useEffect(() => {
    let wanted = true;
    let timer = 0;

    /** @param {number | undefined} millis */
    function again(millis) {
      if (wanted && millis) {
        timer = setTimeout(() => (document.hidden ? again(millis) : load()), millis);
      }
    }

    async function load() {
      try {
        const answer = await read(path);
        setState((last) => (wanted ? { path, ...answer } : last));
        again(everyMillis);
      } catch (error) {
        setState((last) => (wanted ? { ...(last.path === path && last), path, error } : last));
        again(everyMillis && RETRY_MILLIS);
      }
    }

    load();
    return () => {
      wanted = false;
      clearTimeout(timer);
    };
  }, [path, everyMillis, currentGeneration]);

  return state.path === path ? /** @type {Resource<any>} */ (state) : {};
}
