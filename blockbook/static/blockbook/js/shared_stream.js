// Shares one event stream among all the tabs of a browser, which has only six connections to a server.
//
// One tab leads: it holds the stream, for the lines of every tab, and passes on what arrives. A tab
// claims the lead when it comes into view, or when it hears nothing. The later claim wins. A change
// of leader can lose events, so each listener must notice gaps for itself.
const OVERDUE_MS = 7_500; // The server sends each line's clock every five seconds.
const RETRY_MS = 1_500;
const GATHER_MS = 50;
const NAME = "blockbook.stream";

/** Returns a function that sends a message to the other tabs. Before Safari 15.4, storage carries it. */
function openChannel(receive) {
  if ("BroadcastChannel" in window) {
    const channel = new BroadcastChannel(NAME);
    channel.onmessage = ({ data }) => receive(data);
    return (message) => channel.postMessage(message);
  }
  addEventListener("storage", ({ key, newValue }) => key === NAME && newValue && receive(JSON.parse(newValue)));
  return (message) => {
    try {
      localStorage.setItem(NAME, JSON.stringify(message));
      localStorage.removeItem(NAME);
    } catch {
      // Without storage the other tabs hear nothing, and each opens a stream of its own.
    }
  };
}

/**
 * Calls `listener(kind, data, sentAt)` with this line's "clock" and "entry" events, and with "lost".
 * Returns a function that opens the stream afresh from this tab.
 */
export function subscribe(address, line, listener) {
  const tell = openChannel(receive);
  let term = 0; // This is the highest claim so far.
  let lines = null; // This is a set only while this tab leads.
  let source, opening, watchdog, asleep;

  // Timers are set from events, because a hidden tab runs a chain of timers only once a minute.
  function claimAfter(delay) {
    clearTimeout(watchdog);
    watchdog = setTimeout(claim, delay);
  }

  function openAfter(delay) {
    clearTimeout(opening);
    opening = setTimeout(open, delay);
  }

  function close() {
    clearTimeout(opening);
    source?.close();
  }

  function open() {
    close();
    const others = [...lines].filter((other) => other !== line);
    source = new EventSource(`${address}?${new URLSearchParams(others.map((other) => ["also", other]))}`);
    source.addEventListener("clock", ({ data }) => publish("clock", JSON.parse(data)));
    source.onmessage = ({ data }) => publish("entry", JSON.parse(data));
    source.onerror = () => {
      close();
      openAfter(RETRY_MS);
      publish("lost");
    };
    tell({ kind: "claim", term, lines: [...lines] });
  }

  function claim() {
    if (asleep) return;
    term = Math.max(term + 1, Date.now()) + Math.random();
    lines = new Set([line]);
    claimAfter(OVERDUE_MS);
    open();
  }

  function publish(kind, data) {
    const message = { kind, data, sentAt: Date.now() };
    tell(message);
    deliver(message);
  }

  function deliver({ kind, data, sentAt }) {
    if (data && data.lineId !== line) return;
    // The followers wait a little longer, so that a leader that is awake tries first.
    claimAfter(OVERDUE_MS + (lines ? 0 : 500 + Math.random() * 500));
    listener(kind, data, sentAt);
  }

  function receive(message) {
    if (asleep) return;
    if (message.kind === "claim") {
      if (message.term < term) return void (lines && openAfter(GATHER_MS));
      term = message.term;
      lines = null;
      close();
      claimAfter(OVERDUE_MS);
      if (!message.lines.includes(line)) tell({ kind: "want", line });
    } else if (message.kind === "want") {
      if (lines && !lines.has(message.line)) {
        lines.add(message.line);
        openAfter(GATHER_MS);
      }
    } else if (message.kind === "resign") {
      if (message.term === term) claimAfter(Math.random() * 4 * GATHER_MS);
    } else deliver(message);
  }

  function sleep() {
    if (lines) tell({ kind: "resign", term });
    asleep = true;
    lines = null;
    close();
    listener("lost");
  }

  function wake() {
    asleep = false;
    claim();
  }

  addEventListener("pagehide", sleep);
  addEventListener("pageshow", ({ persisted }) => persisted && wake());
  document.addEventListener("freeze", sleep);
  document.addEventListener("resume", wake);
  // A phone suspends hidden tabs without telling them, so the tab in view leads.
  document.addEventListener("visibilitychange", () => document.hidden || lines || wake());
  addEventListener("online", claim);
  claim();
  return claim;
}
