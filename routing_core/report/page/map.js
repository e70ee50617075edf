// The map: the land, the trips on show and their stops. It closes in on a chosen terminal or vehicle.

const EARTH_RADIUS_KM = 6371;
const SMALLEST_VIEW_DEGREES = 0.2;
const MAX_DETAILED_STOPS = 70; // with more in view, numbers, names and arrows would bury the trips

class TripMap {
  constructor({ terminals, yards, stations, directory, roads, outlines }) {
    this.terminals = d3.index(terminals, (place) => place.id);
    this.yards = d3.index(yards, (place) => place.id);
    this.stations = d3.index(stations, (place) => place.id);
    this.directory = d3.index(directory, (station) => station.id);
    this.places = [...terminals, ...yards, ...stations];
    this.roads = d3.index(
      roads,
      (road) => road.from,
      (road) => road.to,
    );
    this.network = [...this.places, ...roads.flatMap(cornersOf)];
    this.countries = topojson.feature(outlines, outlines.objects.countries);
    this.frame = document.querySelector("#map .frame");
    this.svg = d3.select("#map svg");
    this.layers = Object.fromEntries(
      ["land", "unmet", "short", "idle", "trips", "yards", "terminals", "names", "scale", "locator"].map((name) => [
        name,
        this.svg.append("g").attr("class", name),
      ]),
    );
    this.locator = new Locator(this.layers.locator);
    this.zoom = d3
      .zoom()
      .scaleExtent([1 / 8, 200])
      .filter(isMapGesture)
      .wheelDelta((event) => -Math.sign(event.deltaY) * Math.min(0.5, Math.abs(event.deltaY) / 50))
      .on("zoom", ({ transform }) => this.draw(transform));
    this.svg.call(this.zoom);
    d3.select("#zoom-in").on("click", () => this.svg.call(this.zoom.scaleBy, 1.8));
    d3.select("#zoom-out").on("click", () => this.svg.call(this.zoom.scaleBy, 1 / 1.8));
    d3.select("#zoom-fit").on("click", () => this.fit());
    new ResizeObserver(() => this.hasResized() && this.fit()).observe(this.frame);
  }

  show(shifts, choice) {
    const onDay = ({ first, last }) => choice.day === null || (first <= choice.day && choice.day <= last);
    for (const place of this.stations.values()) place.troubles = this.directory.get(place.id).troubles.filter(onDay);
    this.trips = shifts.flatMap((shift) => shift.trips.map((trip) => this.locate(shift, trip)));
    const stops = this.trips.flatMap((trip) => trip.stops);
    for (const visits of d3.group(stops, ({ place }) => place).values()) {
      for (const stop of visits) stop.visits = visits;
    }
    const offMap = totals(shifts).stops - stops.length;
    d3.select("#off-map").text(
      offMap ? `Not shown, for want of coordinates: ${counted(offMap, "stop")}.` : "",
    );
    // The whole network holds still from day to day, however the reader has zoomed it.
    const visited = this.trips.flatMap((trip) => [...trip.way, ...trip.legs.flatMap(cornersOf)]);
    const subject =
      (choice.terminal !== null || choice.vehicle !== null) && visited.length ? visited : this.network;
    if (subject === this.subject) return this.draw(d3.zoomTransform(this.svg.node()));
    this.subject = subject;
    this.fit();
  }

  // A trip with the places that have coordinates. Stops keep their true numbers.
  locate(shift, trip) {
    const [origin, terminal, end] = [trip.approach, trip.terminal, trip.end].map(
      (place) => place && (this.terminals.get(place.id) ?? this.yards.get(place.id)),
    );
    const stops = trip.stops
      .map((stop, index) => ({ shift, trip, stop, number: index + 1, place: this.stations.get(stop.id) }))
      .filter(({ place }) => place);
    const approaches = Boolean(origin && terminal);
    const way = [approaches && origin, terminal, ...stops.map(({ place }) => place), end].filter(Boolean);
    const legs = d3.pairs(way, (from, to) => ({
      from,
      to,
      points: this.roads.get(from.id)?.get(to.id)?.points ?? [],
    }));
    return { shift, trip, stops, approaches, end, way, legs };
  }

  hasResized() {
    const { clientWidth: width, clientHeight: height } = this.frame;
    return width > 0 && (width !== this.width || height !== this.height);
  }

  fit() {
    if (this.hasResized()) ({ clientWidth: this.width, clientHeight: this.height } = this.frame);
    const home = this.countries.features.find((country) => d3.geoContains(country, this.subject[0].point));
    this.projection = projectionOf(this.subject, this.width, this.height);
    this.svg.attr("viewBox", [0, 0, this.width, this.height]);
    this.layers.land
      .selectAll("path")
      .data(this.countries.features)
      .join("path")
      .classed("home", (country) => country === home)
      .attr("d", d3.geoPath(this.projection));
    this.locator.show(home, this.projection.rotate());
    this.zoom.extent([
      [0, 0],
      [this.width, this.height],
    ]);
    this.svg.call(this.zoom.transform, d3.zoomIdentity);
  }

  draw(transform) {
    for (const place of this.places) place.xy = transform.apply(this.projection(place.point));
    const inView = ({ xy: [x, y] }) => x > 0 && y > 0 && x < this.width && y < this.height;
    const visited = this.trips.flatMap((trip) => trip.stops.map(({ place }) => place)).filter(inView);
    const detailed = visited.length <= (MAX_DETAILED_STOPS * this.width) / 800;
    const stopRadius = detailed ? 7.5 : 3;
    const troubled = [...this.stations.values()].filter((place) => place.troubles.length);
    const having = (kind) => troubled.filter((place) => place.troubles.some((trouble) => trouble.kind === kind));
    const ring = stopRadius + 4; // the marks of trouble go round a stop
    this.svg.classed("detailed", detailed);
    this.layers.land.attr("transform", transform);
    this.drawMarkers("idle", [...this.stations.values()], d3.symbol(d3.symbolCircle, 14), "No stop on show");
    this.drawMarkers("unmet", having("unmet"), d3.symbol(d3.symbolCircle, Math.PI * ring ** 2));
    this.drawMarkers("short", having("short"), d3.symbol(d3.symbolDiamond2, (2.3 * ring) ** 2));
    this.drawMarkers("yards", [...this.yards.values()], d3.symbol(d3.symbolTriangle, 90), "Yard");
    this.drawMarkers("terminals", [...this.terminals.values()], d3.symbol(d3.symbolSquare, 130), "Terminal");
    this.drawTrips(transform, detailed, stopRadius);
    this.drawNames([
      ...[...this.terminals.values(), ...this.yards.values()]
        .filter(inView)
        .map((place) => ({ ...place, kind: "terminal", radius: 7 })),
      ...troubled
        .filter(inView)
        .slice(0, MAX_DETAILED_STOPS)
        .map((place) => ({ ...place, kind: "trouble", radius: 1.3 * ring })),
      ...[...d3.difference(detailed ? visited : [], troubled)].map((place) => ({
        ...place,
        kind: "stop",
        radius: stopRadius,
      })),
    ]);
    const pointAt = (xy) => this.projection.invert(transform.invert(xy));
    this.drawScale(pointAt);
    this.locator.draw(
      [
        [0, 0],
        [this.width, this.height],
      ].map(pointAt),
      this.width,
      this.height,
    );
  }

  drawMarkers(layer, places, symbol, ...captions) {
    this.layers[layer]
      .selectAll("path")
      .data(places)
      .join((fresh) => fresh.append("path").call(withHint, (place) => [...placeLines(place), ...captions]))
      .attr("d", symbol())
      .attr("transform", (place) => `translate(${place.xy})`);
  }

  // A leg's points on the screen, less the bends that are too close together to be seen.
  trace(leg, transform) {
    if (leg.projection !== this.projection) {
      leg.projection = this.projection;
      leg.projected = leg.points.map(this.projection);
    }
    const xys = [leg.from.xy];
    for (const point of leg.projected) {
      const xy = transform.apply(point);
      if (pixelsBetween(xys.at(-1), xy) >= 1) xys.push(xy);
    }
    return [...xys, leg.to.xy];
  }

  drawTrips(transform, detailed, stopRadius) {
    const line = d3.line();
    for (const trip of this.trips) {
      trip.out = trip.legs.map((leg) => this.trace(leg, transform));
      trip.approach = trip.approaches && trip.out.shift();
      trip.back = trip.end && trip.out.pop();
    }
    const trips = this.layers.trips.selectAll(".trip").data(this.trips).join(newTrips);
    trips.style("color", ({ shift }) => colourOf(shift));
    trips.select(".approach").attr("d", ({ approach }) => (approach ? line(approach) : null));
    trips.select(".out").attr("d", ({ out }) => line(out.flatMap((xys, leg) => xys.slice(leg ? 1 : 0))));
    trips.select(".back").attr("d", ({ back }) => back && line(back));
    trips.select(".arrows").attr("d", ({ out }) => (detailed ? out.map(arrowhead).join("") : null));
    const stops = trips
      .selectAll(".stop")
      .data((trip) => trip.stops)
      .join(newStops);
    stops.attr("transform", ({ place }) => `translate(${place.xy})`);
    stops.select("circle").attr("r", stopRadius);
    // A station that is visited on several of the days on show has no one number.
    stops.select("text").text(({ number, visits }) => (detailed && visits.length === 1 ? number : ""));
  }

  drawNames(places) {
    this.layers.names
      .selectAll("text")
      .data(placeLabels(places, this.width, this.height))
      .join("text")
      .attr("class", (label) => label.kind)
      .attr("transform", (label) => `translate(${label.xy})`)
      .text((label) => label.text);
  }

  drawScale(pointAt) {
    const ends = [0, 1].map((step) => pointAt([step, this.height / 2]));
    const kmPerPixel = d3.geoDistance(...ends) * EARTH_RADIUS_KM;
    const km = d3.tickStep(0, 90 * kmPerPixel, 1);
    const axis = d3.axisTop(d3.scaleLinear([0, km], [0, km / kmPerPixel]));
    this.layers.scale.attr("transform", `translate(16, ${this.height - 12})`).call(
      axis
        .tickValues([km])
        .tickFormat((value) => `${value} km`)
        .tickSize(4),
    );
  }
}

// The bare wheel and one finger scroll the page, as they do everywhere else on it.
function isMapGesture(event) {
  if (event.type === "wheel") return event.ctrlKey || event.metaKey;
  return event.touches ? event.touches.length > 1 : !event.button;
}

// Two corners of the box around a road, so that the view takes in its detours.
function cornersOf({ points }) {
  if (!points.length) return [];
  const extents = [0, 1].map((axis) => d3.extent(points, (point) => point[axis]));
  return d3.transpose(extents).map((point) => ({ point }));
}

function projectionOf(places, width, height) {
  const coordinates = places.map((place) => place.point);
  const [lon, lat] = d3.geoCentroid({ type: "MultiPoint", coordinates });
  const reach = SMALLEST_VIEW_DEGREES / 2;
  coordinates.push([lon - reach, lat - reach], [lon + reach, lat + reach]);
  const margin = Math.min(44, width / 14);
  return d3
    .geoMercator()
    .rotate([-lon || 0, 0])
    .fitExtent(
      [
        [margin, margin],
        [width - margin, height - margin],
      ],
      { type: "MultiPoint", coordinates },
    );
}

function newTrips(fresh) {
  const trips = fresh.append("g").attr("class", "trip");
  for (const part of ["approach", "back", "out", "arrows"]) {
    trips
      .append("path")
      .attr("class", part)
      .call(withHint, ({ shift, trip }) => tripLines(shift, trip));
  }
  return trips
    .call(withSpotlight, ({ shift }) => shift.vehicle)
    .on("click", (_, { shift }) => choose({ day: shift.day, vehicle: shift.vehicle }));
}

function newStops(fresh) {
  const stops = fresh.append("g").attr("class", "stop");
  stops.append("circle");
  stops.append("text");
  return stops.call(withHint, ({ place, visits }) => [
    ...placeLines(place),
    ...visits.flatMap(({ shift, trip, stop }) => stopLines(shift, trip, stop)),
  ]);
}

function placeLines({ name, troubles = [] }) {
  return [name, ...troubles.map((trouble) => trouble.text)];
}

function pixelsBetween([x0, y0], [x1, y1]) {
  return Math.hypot(x1 - x0, y1 - y0);
}

// A path for an arrowhead halfway along a leg that is long enough to show one.
function arrowhead(xys) {
  const lengths = d3.pairs(xys, pixelsBetween);
  const reached = d3.cumsum(lengths);
  const half = reached.at(-1) / 2;
  if (half < 18) return "";
  const piece = d3.bisectLeft(reached, half);
  const [[x0, y0], [x1, y1]] = xys.slice(piece, piece + 2);
  const [dx, dy] = [(x1 - x0) / lengths[piece], (y1 - y0) / lengths[piece]];
  const beyond = reached[piece] - half;
  const corner = (along, across) => [
    x1 + (along - beyond) * dx - across * dy,
    y1 + (along - beyond) * dy + across * dx,
  ];
  return `M${corner(5, 0)}L${corner(-4, 4)}L${corner(-4, -4)}Z`;
}
