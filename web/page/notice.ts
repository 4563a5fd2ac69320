// What went wrong, above the player.

import { messageOf } from "../src/errors.js";
import { find, withText } from "./dom.js";

const MOST_SHOWN = 20;

/** Replaces the messages on show. */
export function showProblems(problems: readonly string[]) {
  const shown = problems.slice(0, MOST_SHOWN);
  if (problems.length > MOST_SHOWN) shown.push(`and ${problems.length - MOST_SHOWN} more`);
  find("#problems").replaceChildren(...shown.map((problem) => withText("p", problem)));
}

export const showError = (error: unknown) => showProblems([messageOf(error)]);

find("#dismiss").onclick = () => showProblems([]);
