// Wires the parts of the page together, and keeps them up to date.

/** @import { Status, Territory } from "./types.js" */
import { explain, get } from "./api.js";
import { noteStatus, openCall, refreshCall, startCall } from "./call.js";
import { refreshCalls, startCalls } from "./calls.js";
import { showCharts } from "./charts.js";
import { follow, offer, startDialling } from "./dial.js";
import { byId, say, tabs } from "./dom.js";
import { focusLadder } from "./ladder.js";
import { showTerritory } from "./map.js";
import { refreshPsaps } from "./psaps.js";
import { showStatus } from "./status.js";

const PERIOD_MS = 1000;
const selectList = tabs(byId("list-tabs"));
let hasMap = false;

/** A map that cannot be loaded is no reason not to call. */
async function loadMap() {
  const callers = await get("callers");
  /** @type {Territory} */
  const territory = await get("map").catch((error) => ({
    areas: [],
    cells: [],
    accessPoints: [],
    note: explain(error),
  }));
  showTerritory(territory);
  offer(callers, territory);
  hasMap = true;
}

async function refreshStatus() {
  /** @type {Status} */
  const status = await get("status");
  showStatus(status);
  showCharts(status);
  const callId = follow(status.placed);
  if (callId) openCall(callId);
  noteStatus(status);
}

async function refresh() {
  try {
    if (!hasMap) await loadMap();
    await refreshStatus();
    await Promise.all([refreshCalls(), refreshCall()]);
    say(byId("offline"), "");
  } catch (error) {
    say(byId("offline"), `${explain(error)} What you see may be out of date. Trying again…`);
  }
}

/** @param {() => Promise<void>} task */
async function repeat(task) {
  if (!document.hidden) await task();
  setTimeout(() => repeat(task), PERIOD_MS);
}

/**
 * @param {string} callId
 * @param {boolean} reveal whether to scroll to it, where the window is too narrow to show it beside the list
 */
async function open(callId, reveal) {
  openCall(callId);
  await refresh();
  if (reveal) byId("detail").scrollIntoView({ block: "nearest" });
}

/** @type {Record<string, () => void>} */
const shortcuts = {
  m: () => byId("map").focus(),
  l: () => focusLadder(),
  "/": () => {
    selectList(byId("calls-tab"));
    byId("search").focus();
  },
};

addEventListener("keydown", (event) => {
  const isTyping =
    event.target instanceof Element &&
    event.target.matches("select, input:not([type=radio], [type=checkbox])");
  if (isTyping || event.ctrlKey || event.metaKey || event.altKey || !(event.key in shortcuts))
    return;
  event.preventDefault();
  shortcuts[event.key]();
});

startCall(refresh);
startCalls(open, refresh);
// A call is over in milliseconds, and the capture a moment behind it.
startDialling(() => [50, 200, 500].forEach((delay) => setTimeout(refresh, delay)));
void repeat(refresh);
void repeat(refreshPsaps);
