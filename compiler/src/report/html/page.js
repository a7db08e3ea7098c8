// Text from documents only ever becomes text nodes here.

/**
 * Rule, severity, message, file, line, column; the lines above, the line in three parts, and the lines below.
 * @typedef {[string, string, string, string, number, number, string[], [string, string, string], string[]]} Finding
 * @typedef {{name: string, checked: number | null, failed: number, findings: number, gap?: string}} Rule
 * @typedef {{documents: number, known: number, faults: string[], rules: Rule[], omission?: string}} Summary
 */

const PAGE = 50;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
function part(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** @param {number} count */
const figure = (count) => count.toLocaleString("en");

/**
 * @param {number} count
 * @param {string} what
 */
const amount = (count, what) => `${figure(count)} ${what}${count === 1 ? "" : "s"}`;

/** @type {Finding[]} */
const findings = JSON.parse(part("findings-data", HTMLScriptElement).text);
/** @type {Summary} */
const summary = JSON.parse(part("summary-data", HTMLScriptElement).text);

const form = part("filter", HTMLFormElement);
const rule = part("rule", HTMLSelectElement);
const severity = part("severity", HTMLSelectElement);
const file = part("file", HTMLInputElement);
const previous = part("previous", HTMLButtonElement);
const next = part("next", HTMLButtonElement);
const list = part("findings", HTMLElement);

let chosen = findings;
let first = 0;

/** @param {Finding} finding */
function article([name, level, message, path, line, column, above, [before, marked, after], below]) {
  const lines = [...above.map((text) => [text]), [before, element("mark", "", marked), after], ...below.map((text) => [text])];
  const numbered = lines.map((parts, at) => element("div", "", element("span", "number", `${line - above.length + at}`), ...parts));
  return element(
    "article",
    level,
    element("p", "", element("span", "severity", level), " ", element("span", "message", message)),
    element("p", "place", `${path}:${line}:${column} · ${name}`),
    element("pre", "", ...numbered),
  );
}

/** @param {number} from */
function show(from) {
  first = from;
  const page = chosen.slice(first, first + PAGE);
  list.replaceChildren(...page.map(article));
  const range = `${figure(first + 1)}–${figure(first + page.length)} of ${figure(chosen.length)}`;
  part("shown", HTMLElement).textContent = page.length > 0 ? range : "no findings";
  previous.disabled = first === 0;
  next.disabled = first + PAGE >= chosen.length;
}

/** @param {number} step */
function turn(step) {
  show(first + step);
  list.previousElementSibling?.previousElementSibling?.scrollIntoView();
}

function filter() {
  const wanted = file.value.toLowerCase();
  chosen = findings.filter(
    ([name, level, , path]) =>
      (rule.value === "" || name === rule.value) &&
      (severity.value === "" || level === severity.value) &&
      path.toLowerCase().includes(wanted),
  );
  show(0);
}

/** @param {Rule} counts */
function row({ name, checked, failed, findings: found, gap }) {
  const choose = element("button", "", name);
  choose.addEventListener("click", () => {
    rule.value = name;
    filter();
    turn(0);
  });
  const percent = checked ? (100 * failed) / checked : null;
  const share = percent === null ? "" : percent > 0 && percent < 0.1 ? "< 0.1 %" : `${percent.toFixed(1)} %`;
  const cells = [choose, checked === null ? "" : figure(checked), figure(failed), gap ?? share, figure(found)];
  return element("tr", gap ? "unchecked" : found === 0 ? "clean" : "", ...cells.map((cell) => element("td", "", cell)));
}

const unchecked = summary.rules.filter(({ gap }) => gap).length;
part("overview", HTMLElement).textContent =
  `${amount(findings.length, "finding")} in ${amount(summary.documents, "document")}.` +
  (summary.known > 0 ? ` The baseline hides ${figure(summary.known)} more.` : "") +
  (unchecked > 0 ? ` ${amount(unchecked, "rule")} had nothing to check.` : "") +
  (summary.omission ? ` ${summary.omission}.` : "") +
  (summary.faults.length > 0 ? ` ${amount(summary.faults.length, "file")} could not be checked:` : "");
for (const fault of summary.faults) part("faults", HTMLElement).append(element("li", "", fault));
for (const counts of summary.rules) {
  part("rules", HTMLElement).append(row(counts));
  rule.append(new Option(counts.name));
}
form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
previous.addEventListener("click", () => turn(-PAGE));
next.addEventListener("click", () => turn(PAGE));
filter();
