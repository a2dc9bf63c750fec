// The script of a study's report. It finds peptides, names the dots of Figure 2, and sorts the
// table of runs. finder.py describes the data that it reads.
//
// Names come from users' files, so they go into the page only as text, and never as HTML.

"use strict";

const CHARGES = ["1+", "2+", "3+", "4+", "5+"];
const MOST_PEPTIDES_SHOWN = 10;
const POINTING_DISTANCE = 8; // in pixels, from the pointer to a dot
const LABEL_OFFSET = 12; // in pixels, from the pointer to the label

// A modification in brackets, which may hold brackets itself, or the dash beside a terminus.
const ALL_BUT_RESIDUES = /\[(?:[^[\]]|\[[^[\]]*\])*\]|-/g;

const data = JSON.parse(document.getElementById("data").textContent);
const peptides = data.peptides ? data.peptides.split("\n") : [];
const sequences = data.peptides.replace(ALL_BUT_RESIDUES, "").split("\n");
const firstCsdOfPeptide = new Uint32Array(decodeBase64(data.starts).buffer);
const runOfCsd = new Uint16Array(decodeBase64(data.runOf).buffer);
const percentages = decodeBase64(data.percent);

const searchBox = document.getElementById("sequence");
const searchResults = document.getElementById("found");

searchBox.addEventListener("input", showSearchResults);
enablePointingAtFigure2();
enableSortingOfRuns();

function decodeBase64(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[i] = text.charCodeAt(i);
  }
  return bytes;
}

// Adds an element at the end of `parent`, and returns it.
function addElement(parent, tag, text = "", className = "") {
  const element = document.createElement(tag);
  element.textContent = text;
  element.className = className;
  parent.appendChild(element);
  return element;
}

// The peptide finder

function showSearchResults() {
  const query = searchBox.value.trim();
  searchResults.replaceChildren();
  if (query === "") {
    return;
  }
  const matches = findPeptides(query);
  if (matches.length === 0) {
    addElement(searchResults, "p", `No peptide with a CSD holds ${query}.`);
  } else if (matches.length > MOST_PEPTIDES_SHOWN) {
    const note = `The first ${MOST_PEPTIDES_SHOWN} of ${matches.length} peptides.`;
    addElement(searchResults, "p", note, "quiet");
  }
  for (const peptide of matches.slice(0, MOST_PEPTIDES_SHOWN)) {
    showPeptide(peptide);
  }
}

// Returns the numbers of the peptides that hold the query: those that equal it, then those that
// start with it, then the rest. Modifications count only if the query names one.
function findPeptides(query) {
  const withModifications = query.includes("[");
  const wanted = query.toUpperCase();
  const equal = [];
  const starting = [];
  const containing = [];
  for (let peptide = 0; peptide < peptides.length; peptide++) {
    const name = withModifications ? peptides[peptide].toUpperCase() : sequences[peptide];
    const position = name.indexOf(wanted);
    if (position === 0 && name.length === wanted.length) {
      equal.push(peptide);
    } else if (position === 0) {
      starting.push(peptide);
    } else if (position > 0) {
      containing.push(peptide);
    }
  }
  return equal.concat(starting, containing);
}

// Adds a peptide's name to the results, and a table with its CSD in each run.
function showPeptide(peptide) {
  addElement(searchResults, "h3", peptides[peptide]);
  const scroller = addElement(searchResults, "div", "", "scroll");
  const table = addElement(scroller, "table");

  const headings = addElement(table, "tr");
  for (const column of data.columns) {
    addElement(headings, "th", column);
  }
  for (const charge of CHARGES) {
    addElement(headings, "th", charge, "number");
  }

  for (let csd = firstCsdOfPeptide[peptide]; csd < firstCsdOfPeptide[peptide + 1]; csd++) {
    const row = addElement(table, "tr");
    for (const description of data.runs[runOfCsd[csd]]) {
      addElement(row, "td", description, "long");
    }
    const start = csd * CHARGES.length;
    for (const percentage of percentages.subarray(start, start + CHARGES.length)) {
      addShareCell(row, percentage);
    }
  }
}

function addShareCell(row, percentage) {
  let text = `${percentage}%`;
  let barWidth = `${percentage}%`;
  if (percentage === data.trace) {
    text = "<1%";
    barWidth = "1%";
  } else if (percentage === 0) {
    text = "–";
  }
  const cell = addElement(row, "td", text, "number share");
  cell.style.setProperty("--share", barWidth);
}

// Figure 2 names the dot under the pointer, and a click looks that peptide up.

function enablePointingAtFigure2() {
  const image = document.querySelector("#figure-2 img");
  const label = document.getElementById("pointed");
  if (image === null || data.points === null) {
    return;
  }
  image.addEventListener("mousemove", (event) => {
    const name = peptideUnderPointer(image, event);
    label.textContent = name;
    label.hidden = name === "";
    label.style.left = `${event.clientX + LABEL_OFFSET}px`;
    label.style.top = `${event.clientY + LABEL_OFFSET}px`;
  });
  image.addEventListener("mouseleave", () => {
    label.hidden = true;
  });
  image.addEventListener("click", (event) => {
    const name = peptideUnderPointer(image, event);
    if (name !== "") {
      searchBox.value = name;
      showSearchResults();
      searchBox.scrollIntoView();
    }
  });
}

// Returns the name of the nearest dot, or "" if none is within POINTING_DISTANCE.
function peptideUnderPointer(image, event) {
  const frame = image.getBoundingClientRect();
  const points = data.points;
  let nearestName = "";
  let nearestDistance = POINTING_DISTANCE;
  for (let i = 0; i < points.peptide.length; i++) {
    const x = frame.left + points.x[i] * frame.width;
    const y = frame.top + points.y[i] * frame.height;
    const distance = Math.hypot(x - event.clientX, y - event.clientY);
    if (distance < nearestDistance) {
      nearestName = peptides[points.peptide[i]];
      nearestDistance = distance;
    }
  }
  return nearestName;
}

// A click on a heading sorts the table of runs by that column, and a second click reverses it.

function enableSortingOfRuns() {
  for (const heading of document.querySelectorAll("#all-runs th")) {
    heading.addEventListener("click", () => sortRunsBy(heading));
  }
}

function sortRunsBy(heading) {
  const ascending = heading.ariaSort !== "ascending";
  for (const otherHeading of heading.parentNode.cells) {
    otherHeading.ariaSort = null;
  }
  heading.ariaSort = ascending ? "ascending" : "descending";

  const body = heading.closest("table").tBodies[0];
  const rows = Array.from(body.rows);
  rows.sort((first, second) => {
    const order = compareCells(first.cells[heading.cellIndex], second.cells[heading.cellIndex]);
    return ascending ? order : -order;
  });
  body.append(...rows);
}

function compareCells(first, second) {
  if (first.classList.contains("number")) {
    return Number(first.dataset.value) - Number(second.dataset.value);
  }
  // With `numeric`, run2 comes before run10.
  return first.textContent.localeCompare(second.textContent, "en", { numeric: true });
}
