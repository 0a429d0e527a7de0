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
 * How many characters two lines share at their start and at their end, in whole tokens.
 * @param {string} line
 * @param {string} other
 */
function shared(line, other) {
  const [mine, theirs] = [line, other].map((text) => text.match(/[\w.-]+|./gs) ?? []);
  const most = Math.min(mine.length, theirs.length);
  let head = 0;
  while (head < most && mine[head] === theirs[head]) head++;
  let tail = 0;
  while (head + tail < most && mine.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
  return [mine.slice(0, head), mine.slice(mine.length - tail)].map((part) => part.join("").length);
}

/**
 * Pairs each removed header with the added one of its name that is most like it.
 * @param {string[]} lines
 */
function twinsIn(lines) {
  /** @type {Map<string, string>} */
  const twins = new Map();
  const added = lines.filter((line) => line[0] === "+");
  for (const line of lines.filter((one) => one[0] === "-" && headerName(one.slice(1)))) {
    const likeness = (/** @type {string} */ other) =>
      shared(line.slice(1), other.slice(1)).reduce((a, b) => a + b);
    const [twin] = added
      .filter((other) => !twins.has(other) && other.startsWith(headerName(line.slice(1)), 1))
      .slice(0, 8)
      .sort((a, b) => likeness(b) - likeness(a));
    if (twin) twins.set(line, twin).set(twin, line);
  }
  return twins;
}

/**
 * A line with the part that differs from its other version marked.
 * @param {string} line
 * @param {string} other
 */
function marked(line, other) {
  const [head, tail] = shared(line, other);
  const end = line.length - tail;
  return [
    ...coloured(line.slice(0, head)),
    element("mark", "", line.slice(head, end)),
    line.slice(end),
  ];
}

/** @param {Changes} changes */
function diff({ lines }) {
  const twins = twinsIn(lines);
  const shown = element("div", "listing diff");
  for (const line of lines) {
    const twin = twins.get(line);
    const tag = line[0] === "+" ? "ins" : line[0] === "-" ? "del" : "div";
    shown.append(
      element(tag, "", ...(twin ? marked(line.slice(1), twin.slice(1)) : coloured(line.slice(1)))),
    );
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
