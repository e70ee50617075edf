// Each tank's level over the horizon. Only a page of them is drawn, since a plan may have thousands.

const TANKS_AT_FIRST = 12;
const TANKS_AT_A_CLICK = 48;
const CHART = { width: 320, height: 128, left: 44, right: 4, top: 14, bottom: 16 };

class TankList {
  constructor() {
    const { days, tanks, curves } = JSON.parse(document.getElementById("tank-charts").textContent);
    this.dayNames = days;
    this.tanks = tanks.map((tank) => ({ ...tank, days: tank.days.map((day) => tankDay(day, curves)) }));
    const products = d3.sort(new Set(tanks.map((tank) => tank.product).filter(Boolean)));
    this.which = d3.select("#which-tanks");
    this.product = d3.select("#which-product").property("hidden", !products.length);
    this.product.selectAll(null).data(products).join("option").attr("value", String).text(String);
    d3.selectAll("#tanks select").on("change", () => {
      const which = this.which.property("value");
      writeAddress({ tanks: which === "all" ? null : which, product: this.product.property("value") || null });
      this.draw();
    });
    d3.select("#more-tanks").on("click", () => this.draw(this.most + TANKS_AT_A_CLICK));
  }

  // Takes its two choices from the address. One that this plan does not offer shows all.
  restore(address) {
    for (const [select, value] of [[this.which, address.get("tanks")], [this.product, address.get("product")]]) {
      const index = [...select.node().options].findIndex((option) => option.value === value);
      select.property("selectedIndex", Math.max(0, index));
    }
  }

  // Adds the charts of one station's tanks to an element.
  drawStation(element, stationId) {
    const own = this.tanks.filter((tank) => tank.station === stationId);
    if (own.length) this.drawCharts(element.append("div").attr("class", "charts"), own);
  }

  drawCharts(container, tanks) {
    container
      .selectAll(".tank")
      .data(tanks, (tank) => tank.name)
      .join((fresh) => fresh.append("figure").each((tank, index, nodes) => drawTank(nodes[index], tank, this.dayNames)));
  }

  follow(shifts) {
    this.visited = new Set(shifts.flatMap(({ trips }) => trips.flatMap(({ stops }) => stops.map(({ id }) => id))));
    this.draw(this.most);
  }

  draw(most = TANKS_AT_FIRST) {
    this.most = most;
    const product = this.product.property("value");
    const wanted = {
      all: () => true,
      short: (tank) => tank.short,
      visited: (tank) => this.visited.has(tank.station),
      unserved: (tank) => !tank.days.some((day) => day.drops.length),
    }[this.which.property("value")];
    const found = this.tanks.filter((tank) => wanted(tank) && (!product || tank.product === product));
    const shown = found.slice(0, most);
    this.drawCharts(d3.select("#tanks .charts"), shown);
    const matching = found.length < this.tanks.length ? ` that match, of ${whole(this.tanks.length)} in all` : "";
    d3.select("#tanks-shown").text(
      found.length
        ? `${whole(shown.length)} of ${counted(found.length, "tank")}${matching}. The closest to running short come first.`
        : "No tank matches.",
    );
    d3.select("#more-tanks")
      .property("hidden", found.length <= most)
      .text(`Show ${Math.min(TANKS_AT_A_CLICK, found.length - most)} more`);
  }
}

// A drop's `share` is the part of the day that has passed when it comes. A curve has the share of the day's sales
// that is made by each hour.
function tankDay([day, opening, sales, lost, lowest, closing, curve, ...drops], curves) {
  const deliveries = drops.map(([litres, share, time]) => ({ day, litres, share, time }));
  return { day, opening, sales, lost, lowest, closing, curve: curves[curve], drops: deliveries };
}

// The corners of a day's level as [days, litres], and its drops with the levels before and after each.
function levelCourse({ day, opening, sales, curve, drops }) {
  const hours = curve.map((_, hour) => hour / (curve.length - 1));
  const sold = d3.scaleLinear(hours, curve.map((share) => share * sales)).clamp(true);
  const points = [[day, opening]];
  let [now, level] = [0, opening];
  const sellUntil = (end) => {
    for (const to of [...hours.filter((hour) => now < hour && hour < end), end]) {
      const asked = sold(to) - sold(now);
      if (level > 0 && asked > level) points.push([day + now + ((to - now) * level) / asked, 0]);
      [now, level] = [to, Math.max(0, level - asked)];
      points.push([day + now, level]);
    }
  };
  const rises = drops.map((drop) => {
    sellUntil(drop.share);
    const before = level;
    level += drop.litres;
    points.push([day + now, level]);
    return { ...drop, before, after: level };
  });
  sellUntil(1);
  return { points, rises };
}

// The corners of the level over all days, if each were as `changed` makes it.
function otherCourse(tank, changed) {
  let opening = tank.days[0].opening;
  return tank.days.flatMap((day, index) => {
    const { points } = levelCourse({ ...day, opening, ...changed(index) });
    opening = points.at(-1)[1];
    return points;
  });
}

function drawTank(node, tank, dayNames) {
  const figure = d3.select(node).attr("class", "tank").classed("short", Boolean(tank.short));
  const lowest = d3.min(tank.days, (day) => day.lowest);
  const courses = tank.days.map(levelCourse);
  const drops = courses.flatMap(({ rises }) => rises);
  const status = tank.short ? `Short from ${tank.short}` : `Lowest ${whole(lowest)} l`;
  const caption = figure.append("figcaption");
  caption.append("b").attr("class", "typed").text(tank.name);
  caption.append("small").text(status);
  caption.append("div").attr("class", "run-out").text(tank.runOut);

  const points = courses.flatMap((course) => course.points);
  const x = d3.scaleLinear([0, dayNames.length], [CHART.left, CHART.width - CHART.right]);
  const top = Math.max(tank.capacity, ...points.map(([, litres]) => litres));
  const y = d3.scaleLinear([0, top], [CHART.height - CHART.bottom, CHART.top]);
  const deliveries = drops.map((drop) => `${whole(drop.litres)} litres on ${dayNames[drop.day]}`).join(", ");
  const svg = figure
    .append("svg")
    .attr("viewBox", [0, 0, CHART.width, CHART.height])
    .attr("role", "img")
    .attr("aria-label", `${status}. Deliveries: ${deliveries || "none"}.`);
  const add = (tag, className, data = [null]) => svg.selectAll(null).data(data).join(tag).attr("class", className);
  const line = d3.line(([day]) => x(day), ([, litres]) => y(litres));
  const across = (litres) => line([[0, litres], [dayNames.length, litres]]);
  const under = d3.area(([day]) => x(day), y(0), ([, litres]) => y(litres));

  add("path", "reserve").attr("d", under([[0, tank.minimum], [dayNames.length, tank.minimum]]));
  add("path", "fuel").attr("d", under(points));
  if (tank.ranges.length) {
    const [quiet, busy] = [0, 1].map((side) => otherCourse(tank, (index) => ({ sales: tank.ranges[index][side] })));
    const outline = [...quiet, ...busy.reverse()].map(([day, litres]) => [day, Math.min(litres, top)]);
    add("path", "band").attr("d", line(outline));
  }
  const unserved = otherCourse(tank, () => ({ drops: [] }));
  const dry = unserved.findIndex(([, litres]) => litres <= 0);
  add("path", "unserved").attr("d", line(dry < 0 ? unserved : unserved.slice(0, dry + 1)));
  add("path", "midnight", d3.range(dayNames.length + 1)).attr("d", (day) => line([[day, 0], [day, top]]));
  add("path", "capacity").attr("d", across(tank.capacity));
  add("path", "minimum").attr("d", across(tank.minimum));
  add("path", "level").attr("d", line(points));
  add("path", "drop", drops).attr("d", ({ day, share, before, after }) => line([[day + share, before], [day + share, after]]));
  add("text", "litres", [tank.capacity, tank.minimum])
    .attr("x", CHART.left - 4)
    .attr("y", (litres) => y(litres) + 3)
    .text(whole);
  const dayWidth = x(1) - x(0);
  add("text", "amount", dayWidth > 36 ? tank.days.filter((day) => day.drops.length) : [])
    .attr("x", ({ day }) => x(day + 0.5))
    .attr("y", CHART.top - 4)
    .text((day) => whole(d3.sum(day.drops, (drop) => drop.litres)));
  add("text", "weekday", d3.range(0, dayNames.length, Math.ceil(36 / dayWidth)))
    .attr("x", (day) => Math.min(x(day + 0.5), CHART.width - 18))
    .attr("y", CHART.height - 3)
    .text((day) => `${dayNames[day].slice(0, 2)} ${Number(dayNames[day].slice(-2))}`);
  add("rect", "day", tank.days)
    .attr("x", ({ day }) => x(day))
    .attr("width", dayWidth)
    .attr("height", CHART.height)
    .call(withHint, (day) => [
      dayNames[day.day],
      `Opens with ${whole(day.opening)} l, and sells ${day.sales > day.lost ? whole(day.sales - day.lost) : "nothing"}`,
      ...(day.lost ? [`Loses ${whole(day.lost)} l of sales while it is dry`] : []),
      ...day.drops.map((drop) => `Gets ${whole(drop.litres)} l at ${drop.time}`),
      `Lowest ${whole(day.lowest)} l, closes with ${whole(day.closing)}`,
    ]);
}
