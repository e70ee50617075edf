// Cuts the drivers' sheets into pages before they are printed. A browser would do that too, but it cannot repeat
// a sheet's heading, nor count the pages of one sheet among many.

const paper = document.getElementById("paper");

function layOutPaper() {
  const sheets = [...document.querySelectorAll("#sheets .sheet:not([hidden])")];
  // Most sheets fit on one page. Placing all before measuring any lets the browser lay them out in one go.
  const wholes = sheets.map((sheet) => newPage(sheet, sheet.querySelectorAll(":scope > :not(.heading)")));
  paper.replaceChildren(...wholes);
  const tooLong = wholes.map(overflows);
  for (const [index, sheet] of sheets.entries()) {
    const pages = tooLong[index] ? cutIntoPages(sheet, wholes[index]) : [wholes[index]];
    for (const [number, page] of pages.entries()) {
      page.querySelector(".page-number").textContent = `page ${number + 1} of ${pages.length}`;
    }
  }
}

function clearPaper() {
  paper.replaceChildren();
}

const copyOf = (element) => element.cloneNode(true);

// A page grows with what is put on it, so that nothing is ever cut off.
const overflows = (page) => page.offsetHeight > parseFloat(getComputedStyle(page).minHeight) + 1;

function newPage(sheet, parts) {
  const page = document.createElement("article");
  page.className = "sheet";
  page.append(...[sheet.querySelector(".heading"), ...parts].map(copyOf));
  return page;
}

// Puts the pages of a long sheet in the place of `whole`, and returns them. A trip starts a new page unless it
// fits on the one at hand, and only a trip that is longer than a page is cut.
function cutIntoPages(sheet, whole) {
  const pages = [newPage(sheet, sheet.querySelectorAll(":scope > :not(.heading, .trip, .signatures)"))];
  whole.replaceWith(pages[0]);
  const turnPage = () => {
    pages.push(newPage(sheet, []));
    pages.at(-2).after(pages.at(-1));
  };
  // Adds some elements to the last page, and takes them off again if they do not fit beside the stops on it.
  const fit = (rows, signatures, table) => {
    const page = pages.at(-1);
    const hadStops = page.querySelector(".stop");
    if (!table.isConnected) page.append(table);
    table.tBodies[0].append(...rows);
    page.append(...signatures);
    if (!hadStops || !overflows(page)) return true;
    for (const element of [...rows, ...signatures]) element.remove();
    if (!table.tBodies[0].rows.length) table.remove();
    return false;
  };
  const trips = [...sheet.querySelectorAll(".trip")];
  for (const trip of trips) {
    const signatures = trip === trips.at(-1) ? [copyOf(sheet.querySelector(".signatures"))] : [];
    const stops = rowsByStop(trip);
    let table = emptyTable(trip);
    if (pages.at(-1).querySelector(".stop")) {
      if (fit(stops.flat(), signatures, table)) continue;
      turnPage();
    }
    for (const rows of stops) {
      const closing = rows === stops.at(-1) ? signatures : []; // so that they never stand alone on a page
      if (fit(rows, closing, table)) continue;
      turnPage();
      table = emptyTable(trip);
      table.caption.replaceChildren(copyOf(trip.caption.querySelector("b")), "continued");
      fit(rows, closing, table);
    }
  }
  return pages;
}

function emptyTable(trip) {
  const table = copyOf(trip);
  table.tBodies[0].replaceChildren();
  return table;
}

// Returns copies of a trip's rows: for each stop, its own row and those of the breaks that follow it.
function rowsByStop(trip) {
  const groups = [[]];
  for (const row of trip.tBodies[0].rows) {
    if (row.matches(".stop") && groups.at(-1).some((other) => other.matches(".stop"))) groups.push([]);
    groups.at(-1).push(copyOf(row));
  }
  return groups;
}
