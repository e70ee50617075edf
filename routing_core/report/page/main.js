// Wires the filters to everything that they filter, and to the address.

const drawing = JSON.parse(document.getElementById("drawing").textContent);
const tripMap = drawing.outlines && new TripMap(drawing);
const tankList = document.getElementById("tanks") && new TankList();
const stationSearch = new StationSearch(drawing, tankList);
const firstDay = document.body.classList.contains("large") ? drawing.shifts[0].day : null;

function showChosen() {
  const choice = chosen();
  const shifts = drawing.shifts.filter((shift) => passes(shift, choice));
  hideHint();
  applyFilters(choice, shifts);
  drawTallies(drawing.days, drawing.shifts, choice);
  drawTimeline(drawing.days, shifts);
  tripMap?.show(shifts, choice);
  tankList?.follow(shifts);
  spotlight(null);
}

function showAddress() {
  const address = readAddress();
  const wanted = Object.fromEntries(FILTERS.map((filter) => [filter, address.get(filter) || null]));
  const missing = setFilters({ ...wanted, day: address.has("day") ? wanted.day : firstDay });
  d3.select("#lost-filters")
    .property("hidden", !missing.length)
    .text(`This plan has nothing for ${missing.join(" or ")}, so all are shown.`);
  tankList?.restore(address);
  stationSearch.show(address.get("station") ?? "");
  showChosen();
}

filterForm.addEventListener("change", ({ target }) => {
  if (target.id === "find-station") return;
  const choice = chosen();
  // A large plan opens on its first day, so there the address has to say that all days are wanted.
  writeAddress({ ...choice, day: choice.day ?? (firstDay && "") });
  d3.select("#lost-filters").property("hidden", true);
  showChosen();
});
filterForm.addEventListener("submit", (event) => event.preventDefault());
addressWindow.addEventListener("hashchange", showAddress);

d3.select("#show-all").on("click", () => {
  stationSearch.find("");
  choose({ day: null, terminal: null, vehicle: null });
});
d3.select("#print-sheets").on("click", () => {
  document.body.classList.add("sheets-only");
  print();
});
addEventListener("beforeprint", layOutPaper);
addEventListener("afterprint", () => {
  document.body.classList.remove("sheets-only");
  clearPaper();
});

showAddress();
