// The tables of days and of vehicles. Each ignores its own filter, and a click on a row sets that filter.

function drawTallies(days, shifts, choice) {
  const byDay = d3.group(
    shifts.filter((shift) => passes(shift, { ...choice, day: null })),
    (shift) => shift.day,
  );
  const dayRows = days.map(({ date, name }) => ({ id: date, name, ...totals(byDay.get(date) ?? []) }));
  drawTally("#days", "day", dayRows, choice);

  const atWork = shifts.filter((shift) => passes(shift, { ...choice, vehicle: null }));
  const vehicleRows = d3
    .groups(
      d3.sort(atWork, (shift) => shift.colour),
      (shift) => shift.vehicle,
    )
    .map(([id, own]) => ({ id, name: own[0].name, colour: colourOf(own[0]), ...totals(own) }));
  drawTally("#vehicles", "vehicle", vehicleRows, choice).call(withSpotlight, (row) => row.id);
}

function drawTally(section, filter, tallies, choice) {
  const barWidth = d3.scaleLinear([0, d3.max(tallies, (row) => row.km) || 1], [0, 100]);
  // Rows are kept from one drawing to the next, so that the keyboard's focus stays where it is.
  const rows = d3
    .select(`${section} tbody`)
    .selectAll("tr")
    .data(tallies, (row) => row.id)
    .join((fresh) => fresh.append("tr").call((row) => row.append("th").attr("scope", "row").append("button")))
    .classed("chosen", (row) => row.id === choice[filter])
    .style("--colour", (row) => row.colour)
    .style("--bar", (row) => `${barWidth(row.km)}%`)
    .on("click", (_, row) => toggle(filter, row.id));
  rows
    .select("button")
    .attr("class", "name typed")
    .attr("aria-pressed", (row) => row.id === choice[filter])
    .text((row) => row.name);
  rows
    .selectAll("td")
    .data((row) => [whole(row.trips), whole(row.stops), whole(row.litres), tenths(row.km)])
    .join("td")
    .text(String);
  return rows;
}
