// What a user does on the page of `patc run --format html`, and what they see.

/** @param {string} selector */
const texts = (selector) => [...document.querySelectorAll(selector)].map((element) => element.textContent);

/**
 * @param {string} id
 * @param {string} value
 */
function choose(id, value) {
  const control = document.getElementById(id);
  if (!(control instanceof HTMLSelectElement || control instanceof HTMLInputElement)) throw new Error(`no ${id}`);
  control.value = value;
  control.dispatchEvent(new Event("input", { bubbles: true }));
}

/** @param {string} selector */
const click = (selector) => document.querySelector(selector)?.dispatchEvent(new Event("click"));

export function use() {
  const rows = [1, 2, 3, 4].map((row) => texts(`#rules tr:nth-child(${row}) td`).join(" "));
  const seen = [texts("#overview")[0], rows.join(" | ")];
  /** @param {string} step */
  const look = (step) => seen.push(`${step}: ${texts("#shown")[0]}, ${texts("article").length} shown`);
  look("all");
  click("#next");
  look("next");
  choose("severity", "info");
  look("severity");
  click("#rules button");
  look("rule and severity");
  choose("severity", "");
  choose("rule", "");
  choose("file", "B <I>");
  look("file");
  const numbers = texts("article:first-child .number").join(" ");
  seen.push(texts(".message")[0], `lines ${numbers}, marked ${texts("mark")[0]}, ${texts("img, i").length} foreign elements`);
  return seen.join("\n");
}
