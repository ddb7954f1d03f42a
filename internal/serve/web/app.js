// @ts-check
// The page keeps no model and no rules: it sends the form as it was typed, and shows what comes back.
// Only the server's own markup, in which it has escaped every text, is ever set as HTML.

/** @typedef {Record<string, string>} Values */
/** @typedef {{kind: string, values: Values | null}} Entry */
/** @typedef {{name: string, current: boolean, entries: Entry[] | null, rampYears?: number}} Scenario */
/** @typedef {{country: string, study: Values, scenarios: Scenario[], prices: Values}} Form */
/** @typedef {{done: number, all: number, html?: string, finished?: boolean, error?: string}} Update */

/** @type {(selector: string, within?: ParentNode) => any} */
const one = (selector, within = document) => within.querySelector(selector);
/** @type {(selector: string, within?: ParentNode) => any[]} */
const all = (selector, within = document) => [...within.querySelectorAll(selector)];

const form = one("#form"), results = one("#results"), about = one("#about");
/** @type {Scenario[]} */
const presets = JSON.parse(one("#presets").textContent);
const pause = 250; // milliseconds after a key, before the form is sent

// The form

/** @type {(part: Element) => Values} */
const readValues = part => Object.fromEntries(all("[data-key]", part).map(input => [input.dataset.key, input.value]));

/** @type {(part: Element, values: Values | null) => void} */
function writeValues(part, values) {
  for (const input of all("[data-key]", part)) input.value = values?.[input.dataset.key] ?? input.value;
}

/** @returns {Form} */
function read() {
  return {
    country: one("#country").value, study: readValues(one("#study")), prices: readValues(one("#prices")),
    scenarios: all(".scenario").map(card => ({
      name: one("[data-key=name]", card).value, current: one("[data-key=current]", card).checked,
      entries: all(".entry", card).map(entry => ({kind: entry.dataset.kind, values: readValues(entry)})),
    })),
  };
}

/** @type {(id: string, parent: Element) => any} */
const stamp = (id, parent) => parent.appendChild(one(`template#${id}`).content.firstElementChild.cloneNode(true));

/** @type {(card: Element, entry: Entry) => Element} */
function addEntry(card, {kind, values}) {
  const entry = stamp(kind, one(".entries", card));
  writeValues(entry, values);
  return entry;
}

/** @type {(scenario: Scenario) => HTMLDetailsElement} */
function addScenario({name, current, entries, rampYears}) {
  for (const other of all(".scenario")) other.open = false;
  const card = stamp("scenario", one("#scenarios"));
  one("[data-key=name]", card).value = name;
  one("[data-key=current]", card).checked = current;
  const by = Number(read().study.start) + (rampYears || NaN);
  for (const entry of entries ?? []) writeValues(addEntry(card, entry), by ? {by: String(by)} : null);
  return card;
}

/** Names the inputs as the server does in an error, and turns off what would pass a limit. */
function tidy() {
  /** @type {(part: Element, prefix: string) => void} */
  const name = (part, prefix) => all("[data-key]", part).forEach(input => { input.name = `${prefix}.${input.dataset.key}`; });
  name(one("#study"), "study");
  name(one("#prices"), "prices");
  const cards = all(".scenario");
  cards.forEach((card, i) => {
    const entries = all(".entry", card);
    name(card, `scenarios.${i}`);
    entries.forEach((entry, j) => name(entry, `scenarios.${i}.${j}`));
    one("summary", card).textContent = one("[data-key=name]", card).value.trim() || "Unnamed";
    one("[data-remove='.scenario']", card).disabled = cards.length === 1;
    for (const button of all("[data-add]", card)) button.disabled = entries.length >= Number(form.dataset.mostEntries);
  });
  one("#add").disabled = cards.length >= Number(form.dataset.mostScenarios);
}

// The results

/** @type {(text: string, state: "working" | "finished" | "failed", done?: number, of?: number) => void} */
function say(text, state, done, of) {
  const progress = one("#progress");
  one("#status").textContent = text;
  one("#bar").className = state;
  progress.hidden = state !== "working";
  if (done && of) Object.assign(progress, {max: of, value: done}); else progress.removeAttribute("value");
  one("#again").hidden = state !== "failed";
  one("#blame").hidden = true;
}

/** @type {(...files: string[]) => void} */
function offer(...files) {
  for (const button of all("[data-download]")) button.disabled = !files.includes(button.dataset.download);
}

function forgive() {
  one(".fault")?.remove();
  for (const input of all("[aria-invalid]")) ["aria-invalid", "aria-describedby"].forEach(name => input.removeAttribute(name));
}

/** @type {(error: any) => void} */
function fail(error) {
  if (error.name === "AbortError") return;
  const words = error instanceof TypeError ? "The program does not answer. Start hpvmicro serve again" : error.message;
  const message = words[0].toUpperCase() + words.slice(1).replace(/\.?$/, "."), input = error.field && form.elements.namedItem(error.field);
  say(input ? `${input.labels[0].firstChild.textContent.trim() || "The form"}: ${message}` : message, "failed");
  if (!input) return;
  one("#again").hidden = true;
  one("#blame").hidden = false;
  input.setAttribute("aria-invalid", "true");
  input.setAttribute("aria-describedby", "fault");
  input.after(Object.assign(document.createElement("span"), {id: "fault", className: "fault", textContent: message}));
  input.closest("details")?.setAttribute("open", "");
}

/** @type {(path: string, options: RequestInit) => Promise<Response>} */
async function ask(path, options) {
  const response = await fetch(path, options);
  if (response.ok) return response;
  const {error, field} = await response.json().catch(() => ({error: response.statusText}));
  throw Object.assign(new Error(error), {field});
}

/** @type {(path: string, body: string, signal?: AbortSignal) => Promise<Response>} */
const post = (path, body, signal) => ask(path, {method: "POST", headers: {"Content-Type": "application/json"}, body, signal});

/** @param {Response} response @returns {AsyncGenerator<Update>} */
async function* updates(response) {
  const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = "", part; !(part = await reader.read()).done;) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop() ?? "";
    yield* lines.map(line => JSON.parse(line));
  }
}

/** @type {(name: string, signal: AbortSignal) => Promise<void>} */
async function showCountry(name, signal) {
  if (about.dataset.country === name) return;
  about.hidden = true;
  results.replaceChildren();
  const country = await (await ask(`country?${new URLSearchParams({name})}`, {signal})).json();
  one("summary", about).textContent = `${country.name} today`;
  one("div", about).innerHTML = country.html;
  for (const input of all("input", one("#prices"))) input.placeholder = country.prices[input.dataset.key];
  Object.assign(about, {hidden: false, open: all(".scenario").length === 1}).dataset.country = name;
}

/** @type {(body: string, signal: AbortSignal) => Promise<void>} */
async function run(body, signal) {
  forgive();
  await showCountry(JSON.parse(body).country, signal);
  for await (const {done, all: sets, html, finished, error} of updates(await post("run", body, signal))) {
    signal.throwIfAborted(); // the lines that had already come are of the old form
    if (error) throw new Error(error);
    if (html) {
      results.innerHTML = html;
      results.setAttribute("aria-busy", "false");
    }
    if (finished) {
      offer("study.yaml", "report.html", "results.xlsx");
      return say(`Finished: ${sets} parameter set${sets === 1 ? "" : "s"}.`, "finished");
    }
    offer("study.yaml");
    say(done ? `${done} of ${sets} parameter sets so far. The figures will still move.` : "Simulating…", "working", done, sets);
  }
  throw new TypeError("the answer broke off");
}

let sent = "", request = new AbortController(), timer = 0;

/** Drops the old work, and marks what is on show as out of date. */
function changed(wait = 0) {
  tidy();
  const body = JSON.stringify(read());
  if (body === sent) return;
  sessionStorage.setItem("form", sent = body);
  request.abort();
  clearTimeout(timer);
  const {signal} = request = new AbortController();
  for (const id of ["#rest", "#bar", "#downloads"]) one(id).hidden = false;
  one("#welcome").hidden = true;
  results.setAttribute("aria-busy", "true");
  offer();
  say("Updating…", "working");
  timer = setTimeout(() => run(body, signal).catch(error => signal.aborted || fail(error)), wait);
}

/** @type {(file: string) => Promise<void>} */
async function download(file) {
  const body = sent, blob = await (await post(file, body)).blob();
  const link = Object.assign(document.createElement("a"), {href: URL.createObjectURL(blob), download: `${JSON.parse(body).country}-${file}`});
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// What the user does

form.addEventListener("input", () => changed(pause));
form.addEventListener("submit", (/** @type {Event} */ event) => event.preventDefault());

one("#add").addEventListener("click", () => {
  const preset = presets[one("#preset").selectedIndex], taken = read().scenarios.map(s => s.name.trim());
  let name = preset.name;
  for (let n = 2; taken.includes(name); n++) name = `${preset.name} ${n}`;
  one("summary", addScenario({...preset, name})).focus();
  about.open = false;
  changed();
});

one("#scenarios").addEventListener("click", (/** @type {any} */ {target}) => {
  const card = target.closest(".scenario"), {add, remove} = target.dataset;
  if (add) one("[data-key]", addEntry(card, {kind: add, values: null})).focus();
  if (remove) target.closest(remove).remove();
  if (remove) (card.isConnected ? one("summary", card) : one("#preset")).focus();
  if (add || remove) changed();
});

one("#again").addEventListener("click", () => {
  sent = "";
  one("#output").focus({preventScroll: true});
  changed();
});

one("#blame").addEventListener("click", () => {
  const input = one("[aria-invalid]");
  input.closest("details")?.setAttribute("open", "");
  input.focus();
});

for (const button of all("[data-download]")) button.addEventListener("click", () => download(button.dataset.download).catch(fail));

// A reload keeps the form.
/** @type {Form | null} */
const saved = JSON.parse(sessionStorage.getItem("form") ?? "null");
for (const scenario of saved?.scenarios ?? [{name: "As today", current: true, entries: []}]) addScenario(scenario).open = false;
if (saved) {
  one("#country").value = saved.country;
  writeValues(one("#study"), saved.study);
  writeValues(one("#prices"), saved.prices);
  changed();
}
