/** What the console's HTTP routes give and take. */

export interface Summary {
  callId: string;
  revision: number;
  start: number;
  method: string;
  dialled: string;
  service: string;
  caller: string;
  state: "CALLING" | "RINGING" | "LIVE" | "ENDED" | "DONE" | "CANCELLED" | "REDIRECTED" | "FAILED";
  outcome: string;
  psap: string;
  attempts: number;
  setupMillis: number | null;
}

export interface CallList {
  calls: Summary[];
  total: number;
}

export interface Party {
  name: string;
  address: string;
}

export interface Changes {
  added: string[];
  removed: string[];
  changed: string[];
  lines: string[];
}

export interface Message {
  millis: number;
  from: number;
  to: number;
  label: string;
  remark: string;
  status: number;
  retransmission: boolean;
  transport: string;
  source: string;
  destination: string;
  bytes: number;
  missingBytes: number;
  lines: string[];
  cause: number | null;
  changes: Changes | null;
}

export interface Reason {
  millis: number;
  node: string;
  topic: string;
  text: string;
}

export interface Call {
  summary: Summary;
  parties: Party[];
  messages: Message[];
  reasons: Reason[];
  shape: GeoJSON.Geometry | null;
  leftOut: number;
}

export interface Capture {
  packets: number;
  unreadable: number;
  calls: number;
  bytes: number;
  budget: number;
  evicted: number;
  skipped: number;
  oneIn: number;
}

export interface Health {
  name: string;
  up: number;
  replicas: number;
  problem: string | null;
}

export interface Sample {
  time: number;
  calls: number | null;
  failed: number | null;
  failovers: number | null;
  setupMean: number | null;
  setup99: number | null;
  freeKeys: number | null;
  active: number | null;
}

export interface Status {
  hep: string;
  capture: Capture;
  services: Health[];
  samples: Sample[];
  placed: Placed[];
}

/** A call from the page. Its Call-ID changes when the phone tries again. */
export interface Placed {
  number: number;
  callId: string;
  story: string;
  failed: boolean;
  canHangUp: boolean;
}

export interface Area {
  name: string;
  service: string;
  psap: string;
  geometry: GeoJSON.Geometry;
  /** Latitude and longitude of a place within it. */
  inside: [number, number];
}

export interface Site {
  id: string;
  latitude: number;
  longitude: number;
  range: number;
}

export interface Territory {
  areas: Area[];
  cells: Site[];
  accessPoints: Site[];
  note: string | null;
}

export interface Psap {
  name: string;
  behaviour: string;
}

export interface Order {
  target: string;
  caller: string;
  private: boolean;
  at?: string;
  cell?: string;
}
