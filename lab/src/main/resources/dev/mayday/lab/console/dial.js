// Places calls: from the form, or from a place chosen on the map.

/** @import { Choices, Order, Territory } from "./types.js" */
import { explain, request } from "./api.js";
import { byId, say, typedById } from "./dom.js";
import { onPlaceChosen, showService } from "./map.js";

const SOS = "urn:service:sos";
const USUAL = ["", ".police", ".fire", ".ambulance"].map((label) => SOS + label);
const HINT =
  "Click the map to call from there, or a dot to call from that cell. By keyboard: arrows move the map, Enter calls.";

const service = typedById("service", HTMLSelectElement);
const caller = typedById("caller", HTMLSelectElement);
const from = typedById("from", HTMLInputElement);
const status = byId("dial-status");

function showChosenService() {
  showService(service.value.startsWith(SOS) ? service.value : SOS);
}

/**
 * @param {Choices} choices
 * @param {Territory} territory
 */
export function offer(choices, territory) {
  const urns = new Set([
    ...USUAL,
    ...territory.areas.map((area) => area.service),
    "urn:service:test.sos",
  ]);
  service.replaceChildren(
    ...choices.numbers.map((number) => new Option(number, number)),
    ...[...urns].map((urn) => new Option(urn.replace("urn:service:", ""), urn)),
  );
  caller.replaceChildren(...choices.callers.map(({ id, label }) => new Option(label, id)));
  showChosenService();
}

/** @param {(callId: string) => void} placed */
async function call(placed) {
  const place = from.value.trim();
  /** @type {Order} */
  const order = {
    target: service.value,
    caller: caller.value,
    private: typedById("private", HTMLInputElement).checked,
  };
  if (place) order[/[,.\s]/.test(place) ? "at" : "cell"] = place;
  status.className = "";
  say(status, `Calling ${service.selectedOptions[0]?.text}…`);
  try {
    const response = await request("POST", "calls", order);
    const { callId, story } = await response.json();
    say(status, story);
    placed(callId);
  } catch (error) {
    status.className = "bad";
    say(status, explain(error));
  }
}

/** @param {(callId: string) => void} placed */
export function startDialling(placed) {
  say(status, HINT);
  service.addEventListener("change", showChosenService);
  byId("dial").addEventListener("submit", (event) => {
    event.preventDefault();
    void call(placed);
  });
  onPlaceChosen((place) => {
    from.value = place;
    void call(placed);
  });
}
