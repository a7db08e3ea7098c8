/**
 * An element or an attribute in the content of another.
 * @typedef {{ label: string, step: string, about: string, documentation: string, content: number }} Entry
 */

/** @type {{ file: string, entries: Entry[], contents: number[][] }} */
const schema = JSON.parse(byId("data", HTMLScriptElement).text);

const MOST_FOUND = 100;

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
function byId(id, type) {
  const element = document.getElementById(id);
  if (element instanceof type) return element;
  throw new Error(`the page has no #${id}`);
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function make(tag, properties = {}) {
  return Object.assign(document.createElement(tag), properties);
}

/** @param {number} content */
function entriesOf(content) {
  return schema.contents[content].map((number) => schema.entries[number]);
}

/** One row of the tree. Its children are made when it is first unfolded. */
class Row {
  /**
   * @param {Entry} entry
   * @param {Row | null} parent
   */
  constructor(entry, parent) {
    this.entry = entry;
    this.parent = parent;
    this.marked = false;
    /** Whether it is marked, or a row below it is. */
    this.inPlay = false;
    /** @type {Row[]} */
    this.children = [];

    this.fold = make("button", { className: "fold", ariaLabel: `Unfold ${entry.label}`, ariaExpanded: "false" });
    this.name = make("button", { className: "name", textContent: entry.label });
    this.kind = make("select", { ariaLabel: "What the mark gives", onchange: () => this.changed() });
    this.kind.append(new Option("with what is marked in it", "mark"), new Option("whole", "copy"));
    this.kind.append(new Option("as text", "value"));
    this.predicate = make("input", { className: "predicate", ariaLabel: "Predicate", hidden: true, oninput: showView });
    this.predicate.placeholder = entry.step.startsWith("@") ? '. != ""' : 'year > 2000 and @lang = "en"';
    this.list = make("ul", { hidden: true });
    const filter = make("button", { className: "filter", textContent: "[…]", title: "Add a predicate" });
    const row = make("div", { className: "row" });
    row.append(this.fold, this.name, make("span", { className: "about", textContent: entry.about }));
    row.append(filter, this.predicate, this.kind);
    this.item = make("li");
    this.item.append(row, this.list);

    this.fold.onclick = () => this.unfold(this.list.hidden);
    this.name.onclick = () => {
      this.marked = !this.marked;
      this.changed();
    };
    this.name.onfocus = row.onmouseenter = () => {
      byId("documentation", HTMLElement).textContent = `${entry.label}\n${entry.documentation}`;
    };
    filter.onclick = () => {
      this.predicate.hidden = !this.predicate.hidden && this.predicate.value.trim() === "";
      this.predicate.focus();
    };
    this.paint();
  }

  /** Whether its mark takes all that is in it, so that marks below it mean nothing. */
  get isWhole() {
    return this.marked && this.kind.value !== "mark";
  }

  /** @param {boolean} open */
  unfold(open) {
    if (open && this.children.length === 0) this.children = grow(this.list, this.entry.content, this);
    this.list.hidden = !open;
    this.fold.ariaExpanded = String(open);
  }

  paint() {
    this.inPlay = this.marked || this.children.some((child) => child.inPlay);
    this.name.classList.toggle("marked", this.marked);
    this.name.classList.toggle("way", this.inPlay && !this.marked);
    this.name.ariaPressed = String(this.marked);
    this.kind.hidden = !this.marked || this.entry.step.startsWith("@");
    this.fold.disabled = this.isWhole || schema.contents[this.entry.content].length === 0;
    if (this.isWhole) this.unfold(false);
  }

  changed() {
    for (let row = /** @type {Row | null} */ (this); row; row = row.parent) row.paint();
    showView();
  }

  /**
   * The lines of its mark. A row that only leads to one other becomes a step of that one's path.
   * @param {string} before
   * @returns {string[]}
   */
  lines(before = "") {
    const predicate = this.predicate.value.trim();
    const path = before + this.entry.step + (predicate && `[${predicate}]`);
    const below = this.isWhole ? [] : this.children.filter((child) => child.inPlay);
    if (!this.marked && below.length === 1) return below[0].lines(`${path}/`);
    const head = `${this.marked ? this.kind.value : "in"} ${path}`;
    return below.length === 0 ? [head] : block(head, below);
  }
}

/**
 * @param {HTMLElement} list
 * @param {number} content
 * @param {Row | null} parent
 */
function grow(list, content, parent) {
  const rows = entriesOf(content).map((entry) => new Row(entry, parent));
  for (const row of rows) list.append(row.item);
  return rows;
}

/**
 * @param {string} head
 * @param {Row[]} rows
 */
function block(head, rows) {
  if (rows.length === 0) return [`${head} {}`];
  return [`${head} {`, ...rows.flatMap((row) => row.lines()).map((line) => `  ${line}`), "}"];
}

function showView() {
  const view = block("view marked", roots.filter((root) => root.inPlay));
  const text = `schema "${file.value.replaceAll('"', '""')}"\n\n${view.join("\n")}\n`;
  byId("view", HTMLElement).textContent = text;
  byId("download", HTMLAnchorElement).href = `data:text/plain;charset=utf-8,${encodeURIComponent(text)}`;
  byId("status", HTMLElement).textContent = "";
}

/**
 * Paths that end in the last word and pass the others in order, the shortest first.
 * Each content is entered once for each count of words passed, so recursion ends.
 * @param {string[]} words
 */
function search(words) {
  const queue = [{ content: 0, passed: 0, path: /** @type {Entry[]} */ ([]) }];
  const seen = new Set();
  const found = [];
  for (const { content, passed, path } of queue) {
    for (const entry of entriesOf(content)) {
      const fits = entry.label.toLowerCase().includes(words[passed]);
      const isLast = passed === words.length - 1;
      if (fits && isLast && found.push([...path, entry]) > MOST_FOUND) return found;
      const next = passed + Number(fits && !isLast);
      const state = `${entry.content} ${next}`;
      if (!seen.has(state)) queue.push({ content: entry.content, passed: next, path: [...path, entry] });
      seen.add(state);
    }
  }
  return found;
}

/** @param {Entry[]} path */
function reveal(path) {
  /** @type {Row | undefined} */
  let row;
  for (const entry of path) {
    if (row?.isWhole) break;
    row?.unfold(true);
    row = (row?.children ?? roots).find((child) => child.entry === entry);
  }
  row?.name.scrollIntoView({ block: "center" });
  row?.name.focus();
}

/** @param {string} query */
function showFound(query) {
  const words = query.toLowerCase().split(/[\s/]+/).filter(Boolean);
  const paths = words.length > 0 ? search(words) : [];
  const items = paths.slice(0, MOST_FOUND).map((path) => {
    const item = make("li");
    const textContent = path.map((entry) => entry.label).join(" / ");
    item.append(make("button", { textContent, onclick: () => reveal(path) }));
    return item;
  });
  if (paths.length > MOST_FOUND) items.push(make("li", { textContent: "There are more; add a word." }));
  if (words.length > 0 && paths.length === 0) items.push(make("li", { textContent: "No name matches." }));
  byId("found", HTMLElement).replaceChildren(...items);
}

async function copy() {
  const view = byId("view", HTMLElement);
  const status = byId("status", HTMLElement);
  try {
    await navigator.clipboard.writeText(view.textContent ?? "");
    status.textContent = "Copied.";
  } catch {
    getSelection()?.selectAllChildren(view);
    status.textContent = "The browser keeps the clipboard closed. The text is selected: copy it with the keyboard.";
  }
}

const roots = grow(byId("tree", HTMLElement), 0, null);
const file = byId("file", HTMLInputElement);
const query = byId("search", HTMLInputElement);
file.value = schema.file;
file.oninput = showView;
query.oninput = () => showFound(query.value);
byId("copy", HTMLButtonElement).onclick = copy;
if (roots.length === 1) roots[0].unfold(true);
showView();
