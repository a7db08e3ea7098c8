// What a user does on the page of `patc schema --html`. Each export gives the view's text.

/**
 * @param {unknown} got
 * @param {unknown} wanted
 */
function same(got, wanted) {
  if (got !== wanted) throw new Error(`got ${got}, wanted ${wanted}`);
}

/**
 * @param {string} selector
 * @param {ParentNode} inside
 */
function find(selector, inside = document) {
  const element = inside.querySelector(selector);
  if (element instanceof HTMLElement && element.checkVisibility()) return element;
  throw new Error(`${selector} is not to be seen`);
}

/**
 * Unfolds the way to a row.
 * @param {string} path
 */
function row(path) {
  let list = find("#tree");
  let item = list;
  for (const label of path.split("/")) {
    if (item !== list) {
      if (find(".fold", item).ariaExpanded === "false") find(".fold", item).click();
      list = find("ul", item);
    }
    const found = [...list.children].find((child) => find(".name", child).textContent === label);
    if (!(found instanceof HTMLElement)) throw new Error(`${path} has no ${label}`);
    item = found;
  }
  return item;
}

/**
 * @param {HTMLElement} field
 * @param {string} value
 */
function enter(field, value) {
  Object.assign(field, { value });
  for (const type of ["input", "change"]) field.dispatchEvent(new Event(type));
}

/** @param {string} path */
function colour(path) {
  return getComputedStyle(find(".name", row(path))).backgroundColor;
}

function view() {
  const text = find("#view").textContent;
  same(decodeURIComponent(find("#download").getAttribute("href")?.split(",")[1] ?? ""), text);
  return text;
}

export async function clicks() {
  same(document.querySelectorAll("#tree .name").length, 3);
  for (const path of ["faculty/course", "faculty/course/name", "faculty/course/@code", "faculty/course/phone"]) {
    find(".name", row(path)).click();
  }
  find(".name", row("faculty/course/phone")).click();
  find(".filter", row("faculty/course")).click();
  enter(find(".predicate", row("faculty/course")), '@code = "ST1"');
  same(colour("faculty"), "rgb(123, 63, 179)");
  same(colour("faculty/course"), "rgb(196, 196, 196)");
  same(colour("faculty/course/phone"), "rgba(0, 0, 0, 0)");

  enter(find("#search"), "peo/PERS");
  same(find("#found").textContent, "faculty / people / person");
  find("#found button").click();
  same(document.activeElement, find(".name", row("faculty/people/person")));
  find(".name", row("faculty/people/person")).click();
  enter(find("select", row("faculty/people/person")), "copy");
  find(".filter", row("faculty/people/person")).click();
  enter(find(".predicate", row("faculty/people/person")), "1");

  let copied = "";
  navigator.clipboard.writeText = async (text) => void (copied = text);
  find("#copy").click();
  same(copied, view());
  return view();
}

/** Recursion, keywords as names, one name in two namespaces, and markup in the documentation. */
export async function awkward() {
  find(".name", row("a:view/a:in/a:in")).click();
  find(".name", row("a:view/a:in/a:in/@xml:lang")).click();
  find(".name", row("a:view/mark")).click();
  find(".name", row("a:view/mark")).dispatchEvent(new Event("focus"));
  same(find("#documentation").textContent, "mark\n\x3c/script>\x3c!-- <b>&amp;</b>");
  enter(find("#search"), "nothing");
  same(find("#found").textContent, "No name matches.");
  return view();
}
