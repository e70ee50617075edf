// Wires the filters to everything that they filter.

const drawing = JSON.parse(document.getElementById("drawing").textContent);
const tripMap = drawing.outlines && new TripMap(drawing);
const tankList = document.getElementById("tanks") && new TankList();

filterForm.addEventListener("change", () => {
  const choice = chosen();
  const shifts = drawing.shifts.filter((shift) => passes(shift, choice));
  hideHint();
  applyFilters(choice, shifts);
  drawTallies(drawing.days, drawing.shifts, choice);
  drawTimeline(drawing.days, shifts);
  tripMap?.show(shifts, choice);
  tankList?.follow(shifts);
  spotlight(null);
});

d3.select("#show-all").on("click", () => choose({ day: null, terminal: null, vehicle: null }));
d3.select("#print-sheets").on("click", () => {
  document.body.classList.add("sheets-only");
  print();
});
addEventListener("afterprint", () => document.body.classList.remove("sheets-only"));

choose({ day: document.body.classList.contains("large") ? drawing.shifts[0].day : null });
