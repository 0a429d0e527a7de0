// One message: in full, and as what its sender changed in it.

/** @import { Call, Changes } from "./types.js" */
import { byId, element, tabs } from "./dom.js";
import { count, duration } from "./format.js";
import { nameOf } from "./ladder.js";

const selectTab = tabs(byId("message-tabs"));
let prefersChanges = true;
for (const type of ["click", "keyup"]) {
  byId("message-tabs").addEventListener(type, () => (prefersChanges = !byId("changes").hidden));
}

/** @param {string} line */
function headerName(line) {
  return /^[\w.-]+[ \t]*:/.exec(line)?.[0] ?? "";
}

/**
 * PIDF-LO often comes as one long line. The breaks are only drawn: a copy is as it was sent.
 * @param {string} line
 */
function xml(line) {
  let depth = 0;
  return line.split(/(?<=>)(?=<)/).map((tag) => {
    if (tag.startsWith("</")) depth = Math.max(0, depth - 1);
    const part = element("span", "tag", tag);
    part.style.setProperty("--depth", String(Math.min(depth, 12)));
    if (/^<\w/.test(tag) && !tag.includes("</") && !tag.endsWith("/>")) depth++;
    return part;
  });
}

/** @param {string} line */
function coloured(line) {
  if (line.startsWith("<") && line.length < 20_000) return xml(line);
  const name = headerName(line);
  return name ? [element("span", "name", name), line.slice(name.length)] : [line];
}

/** @param {string[]} lines */
function listing(lines) {
  const shown = element("div", "listing");
  lines.forEach((line, at) => shown.append(element("div", at ? "" : "start", ...coloured(line))));
  return shown;
}

/**
 * A line with the part that differs from its other version marked.
 * @param {string} line
 * @param {string} other
 */
function marked(line, other) {
  const name = headerName(line);
  const most = Math.min(line.length, other.length);
  let head = name.length;
  while (head < most && line[head] === other[head]) head++;
  let tail = 0;
  while (head + tail < most && line.at(-1 - tail) === other.at(-1 - tail)) tail++;
  const end = line.length - tail;
  return [
    ...coloured(line.slice(0, head)),
    element("mark", "", line.slice(head, end)),
    line.slice(end),
  ];
}

/** @param {Changes} changes */
function diff({ lines }) {
  /** @type {Map<string, string>} */
  const byName = new Map(lines.map((line) => [line[0] + headerName(line.slice(1)), line.slice(1)]));
  const shown = element("div", "listing diff");
  for (const line of lines) {
    const [sign, text] = [line[0], line.slice(1)];
    const twin =
      sign !== " " && headerName(text) && byName.get((sign === "+" ? "-" : "+") + headerName(text));
    const tag = sign === "+" ? "ins" : sign === "-" ? "del" : "div";
    shown.append(element(tag, "", ...(twin ? marked(text, twin) : coloured(text))));
  }
  return shown;
}

/** @param {Changes} changes */
function overview({ added, removed, changed }) {
  /** @type {[string, string, string[]][]} */
  const kinds = [
    ["Added", "good", added],
    ["Removed", "bad", removed],
    ["Changed", "warn", changed],
  ];
  const groups = kinds
    .filter(([, , names]) => names.length)
    .map(([word, tone, names]) =>
      element("p", "", element("span", `badge ${tone}`, word), " ", names.join(", ")),
    );
  return element("div", "overview", ...(groups.length ? groups : ["Passed on unchanged."]));
}

/**
 * @param {Call} call
 * @param {number} index
 */
export function showMessage({ messages, parties }, index) {
  const message = messages[index];
  const sender = nameOf(parties[message.from]);
  const cut = message.missingBytes
    ? `, and ${count(message.missingBytes)} more that were not captured`
    : "";
  const cause = message.cause === null || message.retransmission ? null : messages[message.cause];
  const held = cause ? ` · sent ${duration(message.millis - cause.millis)} after it came` : "";
  byId("message-title").replaceChildren(
    message.label,
    element("span", "", ` ${sender} → ${nameOf(parties[message.to])}`),
  );
  byId("message-facts").textContent =
    `${message.transport} ${message.source} → ${message.destination} · ${count(message.bytes)} bytes${cut}${held}`;
  byId("message").replaceChildren(listing(message.lines));
  byId("changes").replaceChildren(
    ...(message.changes
      ? [overview(message.changes), diff(message.changes)]
      : [
          element(
            "p",
            "empty",
            `This message begins at ${sender}, or what it received was not captured, so there is nothing to compare it with.`,
          ),
        ]),
  );
  selectTab(byId(prefersChanges && message.changes ? "changes-tab" : "message-tab"));
}
