// The socket to the server. A request is sent now or fails now: none waits for a connection.

import { state, update } from "./state.js";

const SILENCE_MS = 1500;
const GIVE_UP_MS = 10000;
const RETRY_MS = 1000;
const LOST = "The editor's server does not answer. Your work is kept in this browser.";
const RESTARTED = "The editor was started again. Open its new address; your work is kept.";

export const token = new URLSearchParams(location.search).get("token") ?? "";

/** @type {WebSocket} */
let socket;
/** @type {Map<number, {resolve: (result: any) => void, reject: (error: Error) => void}>} */
const pending = new Map();
let lastId = 0;
let heard = 0;
/** The server's time at its last beat. By that it can tell that a request was held up. */
let beat = 0;

/**
 * @param {string} kind
 * @param {object} [more]
 * @returns {Promise<any>}
 */
export function ask(kind, more = {}) {
  return new Promise((resolve, reject) => {
    if (socket.readyState !== WebSocket.OPEN) throw new Error(state.offline || LOST);
    pending.set(++lastId, { resolve, reject });
    socket.send(JSON.stringify({ id: lastId, kind, beat, ...more }));
  });
}

export function connect() {
  open();
  setInterval(() => {
    const silence = performance.now() - heard;
    if (silence > SILENCE_MS && !state.offline) update({ offline: LOST });
    if (silence > GIVE_UP_MS && socket.onclose) lose("");
  }, 250);
}

function open() {
  const scheme = location.protocol.replace("http", "ws");
  socket = new WebSocket(`${scheme}//${location.host}/socket?token=${encodeURIComponent(token)}`);
  heard = performance.now();
  socket.onopen = () => update({ connections: state.connections + 1 });
  socket.onmessage = (event) => receive(JSON.parse(event.data));
  socket.onclose = (event) => lose(event.reason);
}

/** @param {{id?: number, result?: any, error?: string, kind: string, news: any}} message */
function receive({ id, result, error, kind, news }) {
  heard = performance.now();
  if (id !== undefined) {
    if (error === undefined) pending.get(id)?.resolve(result);
    else pending.get(id)?.reject(new Error(error));
    pending.delete(id);
  } else if (kind === "beat") {
    // It follows all that was news, so only now is the page current.
    beat = news.time;
    update({ offline: "", waiting: news.waiting, stage: news.stage });
  } else {
    update({ [kind]: news });
  }
}

/** @param {string} reason */
async function lose(reason) {
  socket.onclose = socket.onmessage = null;
  socket.close();
  update({ offline: reason || state.offline.replace(/^Connecting…$/, "") || LOST });
  for (const { reject } of pending.values()) reject(new Error("The connection was lost."));
  pending.clear();
  const reply = await fetch(location.href, { signal: AbortSignal.timeout(RETRY_MS) }).catch(
    () => null,
  );
  if (reply?.status === 403) update({ offline: RESTARTED });
  else setTimeout(open, RETRY_MS);
}
