// Speaks to the console, and asks for the token when the console does.

import { byId, say, typedById } from "./dom.js";

const dialog = typedById("unlock", HTMLDialogElement);
const tokenField = typedById("token", HTMLInputElement);
const PATIENCE_MS = 60_000;

/** A refusal or a failure, in words for the user. Status 0 means no answer at all. */
export class ApiError extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** @param {unknown} error */
export function explain(error) {
  return error instanceof Error ? error.message : String(error);
}

/** @type {Promise<void> | null} */
let unlocking = null;

/** @param {boolean} wasWrong */
function askForToken(wasWrong) {
  unlocking ??= new Promise((resolve) => {
    say(byId("unlock-reason"), wasWrong ? "That token was refused." : "");
    dialog.showModal();
    byId("unlock-form").onsubmit = (event) => {
      event.preventDefault();
      sessionStorage.setItem("token", tokenField.value.trim());
      tokenField.value = "";
      unlocking = null;
      dialog.close();
      resolve();
    };
  });
  return unlocking;
}

// Nothing works without the token, so Escape does not get rid of the question.
dialog.addEventListener("close", () => unlocking && !dialog.open && dialog.showModal());

/**
 * @param {string} method
 * @param {string} path below /api/
 * @param {object} [body]
 * @returns {Promise<Response>}
 */
export async function request(method, path, body) {
  const token = sessionStorage.getItem("token");
  const headers = new Headers(body ? { "Content-Type": "application/json" } : {});
  // A header can hold nothing else, and the token would fail in a way that never asks again.
  if (token) headers.set("Authorization", `Bearer ${token.replace(/[^ -~]/g, "?")}`);
  const response = await fetch(`/api/${path}`, {
    method,
    headers,
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(PATIENCE_MS),
  }).catch(() => {
    throw new ApiError(0, "The console does not answer.");
  });
  if (response.status === 401) {
    if (token === sessionStorage.getItem("token")) await askForToken(token !== null);
    return request(method, path, body);
  }
  if (!response.ok) {
    const problem = (await response.text()).trim().replace(/[^.]$/, "$&.");
    throw new ApiError(response.status, problem || `The console answered ${response.status}.`);
  }
  return response;
}

/**
 * @param {string} path below /api/
 * @returns {Promise<any>} null for 204
 */
export async function get(path) {
  const response = await request("GET", path);
  return response.status === 204 ? null : response.json();
}
