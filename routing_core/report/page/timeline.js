// The timeline: a row for each vehicle and day. Positions are percentages, so it fits any screen or paper.

function drawTimeline(days, shifts) {
  const byDay = d3.group(shifts, (shift) => shift.day);
  const container = d3.select("#timeline .days");
  container.selectChildren().remove();
  for (const day of days) {
    if (byDay.has(day.date)) drawDay(container.append("div").attr("class", "day"), day, byDay.get(day.date));
  }
  d3.select("#timeline .empty").property("hidden", shifts.length > 0);
}

function drawDay(block, day, shifts) {
  const percent = d3.scaleLinear(
    d3.extent(day.ticks, (tick) => tick.at),
    [0, 100],
  );
  const left = (time) => `${percent(time.at)}%`;
  const between = (selection) =>
    selection
      .style("left", ({ from }) => left(from))
      .style("width", ({ from, to }) => `${percent(to.at) - percent(from.at)}%`);

  const axis = block.append("div").attr("class", "axis");
  axis.append("h3").text(day.name);
  addAll(axis.append("div").attr("class", "track"), "hour", day.ticks)
    .style("left", left)
    .text((tick) => tick.text);
  const grid = block.append("div").attr("class", "grid track");
  addAll(grid, "rule", day.ticks).style("left", left);
  const nextDay = { from: { at: Math.max(day.midnight, day.ticks[0].at) }, to: day.ticks.at(-1) };
  addAll(grid, "next-day", nextDay.from.at < nextDay.to.at ? [nextDay] : []).call(between);

  const rows = addAll(block, "shift", shifts).style("--colour", colourOf);
  rows.call(withSpotlight, (shift) => shift.vehicle);
  rows
    .append("button")
    .attr("tabindex", -1) // the keyboard has the filters, without a stop at every row
    .attr("class", "name typed")
    .text((shift) => shift.name)
    .call(withHint, (shift) => [`Vehicle ${shift.name}`, `From ${shift.base}`, totalsText([shift]), shift.hours])
    .on("click", (_, shift) => toggle("vehicle", shift.vehicle));
  rows
    .append("div")
    .attr("class", "hours")
    .text((shift) => `duty ${shift.duty}, driving ${shift.driving}`);
  const tracks = rows.append("div").attr("class", "track");
  addAll(tracks, "caption typed", captionsOf)
    .call(between)
    .text((caption) => caption.text);
  addAll(tracks, (span) => span.activity, activitiesOf)
    .call(between)
    .call(withHint, (span) => span.lines);
  addAll(tracks, "deadline", (shift) => deadlinesOf(shift).filter(({ to }) => percent(to.at) <= 100))
    .call(between)
    .call(withHint, (deadline) => deadline.lines);
  addAll(tracks, "fits-from", (shift) => roomsOf(shift, day.ticks[0]))
    .classed("earlier", (room) => room.from === day.ticks[0])
    .call(between)
    .call(withHint, (room) => room.lines);
}

function addAll(parents, className, data) {
  return parents.selectAll(null).data(data).join("div").attr("class", className);
}

function activitiesOf(shift) {
  const spans = [];
  let now = shift.trips[0].approach?.depart ?? shift.trips[0].load;
  for (const trip of shift.trips) {
    const until = (to, activity, title, details = [`${now.text} to ${to.text}`]) => {
      // A stop that takes no time is still a stop.
      if (to.at > now.at || activity === "unloading")
        spans.push({ from: now, to, activity, lines: [title, ...details] });
      now = to;
    };
    // Goes on with an activity, but for the breaks that are taken there.
    const withBreaks = (stop, where, to, activity, title) => {
      for (const rest of trip.breaks.filter((rest) => rest.stop === stop && rest.where === where)) {
        until(rest.start, activity, title);
        until(rest.end, "break", `Break ${rest.place}`);
      }
      until(to, activity, title);
    };
    if (trip.approach) {
      until(trip.approach.depart, "waiting", `Waiting at ${trip.approach.name}`);
      withBreaks(0, "approach", trip.approach.arrive, "driving", `Driving to ${trip.terminal.name}`);
    }
    withBreaks(0, "terminal", trip.load, "waiting", `Waiting at ${trip.terminal.name}`);
    until(trip.depart, "loading", `Loading at ${trip.terminal.name}`);
    for (const [index, stop] of trip.stops.entries()) {
      withBreaks(index, "road", stop.arrive, "driving", `Driving to ${stop.name}`);
      withBreaks(index, "station", stop.unload, "waiting", `Waiting at ${stop.name}`);
      until(stop.leave, "unloading", `Unloading at ${stop.name}`, stopLines(shift, trip, stop));
    }
    const way = trip.end.id === trip.terminal.id ? "back" : "on";
    withBreaks(trip.stops.length, "road", trip.back, "driving", `Driving ${way} to ${trip.end.name}`);
  }
  return spans;
}

// A stop's name has the room from its unloading to the next.
function captionsOf(shift) {
  const stops = shift.trips.flatMap((trip) => trip.stops);
  const end = shift.trips.at(-1).back;
  return stops.map((stop, index) => ({
    text: stop.name,
    from: stop.unload,
    to: stops[index + 1]?.unload ?? end,
  }));
}

// From when a delivery fits. A time before the axis begins is drawn from its edge.
function roomsOf(shift, edge) {
  return shift.trips
    .flatMap((trip) => trip.stops)
    .filter((stop) => stop.fitsFrom)
    .map(({ name, unload, fitsFrom }) => ({
      from: fitsFrom.at < edge.at ? edge : fitsFrom,
      to: unload,
      lines: [`Room at ${name}`, `The load fits from ${fitsFrom.text}; unloading starts at ${unload.text}`],
    }));
}

function deadlinesOf(shift) {
  return shift.trips
    .flatMap((trip) => trip.stops)
    .filter((stop) => stop.deadline)
    .map(({ name, unload, deadline }) => ({
      from: unload,
      to: deadline,
      lines: [`Deadline at ${name}`, `${deadline.text}; unloading starts at ${unload.text}`],
    }));
}
