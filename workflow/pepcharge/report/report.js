"use strict";
// Names go into the page only as text nodes.
const data = JSON.parse(document.getElementById("data").textContent);
const MOST_SHOWN = 10;

function add(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  element.className = className;
  return element;
}

function bytes(base64) {
  const text = atob(base64), result = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) result[i] = text.charCodeAt(i);
  return result;
}

// The finder. Peptide i has the CSDs from starts[i] up to starts[i + 1].
const names = data.peptides ? data.peptides.split("\n") : [];
const bare = data.peptides.replace(/\[(?:[^[\]]|\[[^[\]]*\])*\]|-/g, "").split("\n");
const starts = new Uint32Array(bytes(data.starts).buffer);
const runOf = new Uint16Array(bytes(data.runOf).buffer), percent = bytes(data.percent);

function matches(query) {
  const modified = query.includes("["), wanted = query.toUpperCase();
  const exact = [], starting = [], inside = [];
  for (let i = 0; i < names.length; i++) {
    const name = modified ? names[i].toUpperCase() : bare[i], at = name.indexOf(wanted);
    if (at >= 0) (at > 0 ? inside : name.length > wanted.length ? starting : exact).push(i);
  }
  return exact.concat(starting, inside);
}

function showPeptide(parent, index) {
  add(parent, "h3", names[index]);
  const table = add(add(parent, "div", "", "scroll"), "table"), head = add(table, "tr");
  for (const title of data.columns) add(head, "th", title);
  for (const title of ["1+", "2+", "3+", "4+", "5+"]) add(head, "th", title, "number");
  for (let row = starts[index]; row < starts[index + 1]; row++) {
    const line = add(table, "tr");
    for (const text of data.runs[runOf[row]]) add(line, "td", text, "long");
    for (const share of percent.subarray(5 * row, 5 * row + 5)) {
      const cell = add(line, "td", share === data.trace ? "<1%" : share ? `${share}%` : "\u2013", "number share");
      cell.style.setProperty("--share", `${share === data.trace ? 1 : share}%`);
    }
  }
}

const box = document.getElementById("sequence"), found = document.getElementById("found");
function find() {
  const query = box.value.trim();
  found.replaceChildren();
  if (!query) return;
  const hits = matches(query);
  if (!hits.length) add(found, "p", `No peptide with a CSD holds ${query}.`);
  if (hits.length > MOST_SHOWN) add(found, "p", `The first ${MOST_SHOWN} of ${hits.length} peptides.`, "quiet");
  for (const index of hits.slice(0, MOST_SHOWN)) showPeptide(found, index);
}
box.addEventListener("input", find);

// Figure 2 names the point under the pointer, and a click looks it up.
const image = document.querySelector("#figure-2 img"), label = document.getElementById("pointed");
function pointed(event) {
  const frame = image.getBoundingClientRect(), {x, y, peptide} = data.points;
  let best = -1, nearest = 8;
  for (let i = 0; i < x.length; i++) {
    const distance = Math.hypot(
      frame.left + x[i] * frame.width - event.clientX, frame.top + y[i] * frame.height - event.clientY);
    if (distance < nearest) [best, nearest] = [i, distance];
  }
  return best < 0 ? "" : names[peptide[best]];
}
if (image && data.points) {
  image.addEventListener("mousemove", event => {
    label.textContent = pointed(event);
    label.hidden = !label.textContent;
    Object.assign(label.style, {left: `${event.clientX + 12}px`, top: `${event.clientY + 12}px`});
  });
  image.addEventListener("mouseleave", () => { label.hidden = true; });
  image.addEventListener("click", event => {
    if (!pointed(event)) return;
    box.value = pointed(event);
    find();
    box.scrollIntoView();
  });
}

// The table of runs sorts by a column's heading.
for (const head of document.querySelectorAll("#all-runs th")) {
  head.addEventListener("click", () => {
    const sign = head.ariaSort === "ascending" ? -1 : 1, body = head.closest("table").tBodies[0];
    for (const other of head.parentNode.cells) other.ariaSort = null;
    head.ariaSort = sign > 0 ? "ascending" : "descending";
    const cell = row => row.cells[head.cellIndex];
    const order = head.classList.contains("number")
      ? (a, b) => cell(a).dataset.value - cell(b).dataset.value
      : (a, b) => cell(a).textContent.localeCompare(cell(b).textContent, "en", {numeric: true});
    body.append(...[...body.rows].sort((a, b) => sign * order(a, b)));
  });
}
