// What pointing at something does: a hint beside the pointer, and its vehicle's trips lit on the map.
// A finger cannot hover. So a first tap only shows the hint, and a second does what a click would.

const hint = d3.select("#hint");
let touching = false; // whether the last press was a finger's
let tapped = null; // the element whose hint a tap has left on show

const byMouse = (listener) => (event, datum) => event.pointerType === "touch" || listener(event, datum);

function withHint(selection, linesOf) {
  selection
    .on("pointerenter.hint pointermove.hint", byMouse((event, datum) => showHint(event, linesOf(datum))))
    .on("pointerleave.hint", byMouse(hideHint))
    .on("click.hint", (event, datum) => {
      if (!touching || tapped === event.currentTarget) return;
      event.stopImmediatePropagation();
      showHint(event, linesOf(datum));
      tapped = event.currentTarget;
    });
}

addEventListener("pointerdown", (event) => (touching = event.pointerType === "touch"), { capture: true });
for (const type of ["click", "touchmove"]) document.addEventListener(type, () => tapped && hideHint());

function showHint({ clientX, clientY }, lines) {
  hint.property("hidden", false).selectAll("div").data(lines).join("div").text(String);
  const { offsetWidth: width, offsetHeight: height } = hint.node();
  const left = Math.max(4, Math.min(clientX + 14, document.documentElement.clientWidth - width - 4));
  const top = clientY + 18 + height < innerHeight ? clientY + 18 : clientY - height - 10;
  hint.style("left", `${left}px`).style("top", `${top}px`);
}

function hideHint() {
  hint.property("hidden", true);
  tapped = null;
}

function withSpotlight(selection, vehicleOf) {
  selection
    .on("pointerenter.spotlight focusin.spotlight", (_, datum) => spotlight(vehicleOf(datum)))
    .on("pointerleave.spotlight focusout.spotlight", () => spotlight(null));
}

function spotlight(vehicle) {
  d3.selectAll("#map .trip").classed("faded", ({ shift }) => vehicle !== null && shift.vehicle !== vehicle);
}

function tripLines(shift, trip) {
  return [
    `Vehicle ${shift.name}, trip ${trip.trip}${trip.kept ? " (kept)" : ""}`,
    `${shift.dayName}, ${trip.depart.text} to ${trip.back.text}`,
    `${counted(trip.stops.length, "stop")}, ${tenths(trip.km)} km from ${shift.base}`,
  ];
}

function stopLines(shift, trip, stop) {
  const deadline = stop.deadline ? `, deadline ${stop.deadline.text}` : "";
  const fits = stop.fitsFrom ? `, fits from ${stop.fitsFrom.text}` : "";
  return [
    `${shift.dayName}, ${stop.unload.text} to ${stop.leave.text}${fits}${deadline}`,
    `${whole(stop.litres)} litres by vehicle ${shift.name}, trip ${trip.trip}`,
    ...(stop.products ? [stop.products] : []),
    ...(stop.otherDay ? [`The order ${stop.otherDay}`] : []),
  ];
}
