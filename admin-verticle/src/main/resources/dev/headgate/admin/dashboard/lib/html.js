import htm from "htm";
import { h } from "preact";

/**
 * Templates in place of JSX, so that nothing has to be built. A value is always text, never markup.
 * Space next to a line break is dropped: join words and values in one string.
 */
export const html = htm.bind(h);
