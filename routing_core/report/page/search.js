// The search for a station. It shows all that the plan does for it, on every day, whatever the filters are.

const STATIONS_AT_FIRST = 5;
const STATIONS_AT_A_CLICK = 20;

// Returns runs of letters and runs of digits, without accents or leading zeros: "Łódź 02" gives lodz and 2.
function wordsOf(text) {
  const plain = text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ł", "l");
  return (plain.match(/\p{L}+|\d+/gu) ?? []).map((word) => word.replace(/^0+(?=\d)/, ""));
}

// A word may be the beginning of a longer one, but a number has to be whole: 2 does not find 21.
function hasWords(words, wanted) {
  const fits = (word, part) => (/^\d/.test(part) ? word === part : word.startsWith(part));
  return wanted.length > 0 && wanted.every((part) => words.some((word) => fits(word, part)));
}

// Returns the stations that are named exactly so, and then the others that fit. Ids are tried only when no
// name fits, or "Legionowo 2" would also find Legionowo 7, whose id is T2-014.
function findStations(stations, text) {
  const same = (name) => name.trim().toLowerCase() === text.trim().toLowerCase();
  // A bare number, or a bare word, may be an id and a part of a name at once.
  const isCode = (id) => /\d/.test(id) && /\D/.test(id);
  const certain = stations.filter(({ id, name, label }) => (label !== name && same(label)) || (isCode(id) && same(id)));
  if (certain.length) return certain;
  const wanted = wordsOf(text);
  const exact = stations.filter(({ id, name }) => same(id) || same(name));
  const byName = stations.filter(({ name }) => hasWords(wordsOf(name), wanted));
  if (exact.length || byName.length) return [...new Set([...exact, ...byName])];
  const isWord = (part) => !/^\d/.test(part);
  // A number after a name is part of that name, so a missing "Legionowo 9" is not looked for among the ids.
  const namesAPlace = (name) => hasWords(wordsOf(name), wanted.filter(isWord));
  const beginsId = (id) => text.trim() && id.toLowerCase().startsWith(text.trim().toLowerCase());
  return stations.filter(({ id, name, label }) => beginsId(id) || (!namesAPlace(name) && hasWords(wordsOf(label), wanted)));
}

class StationSearch {
  constructor({ directory, shifts }, tankList) {
    this.stations = directory;
    this.tankList = tankList;
    const visits = shifts.flatMap((shift) =>
      shift.trips.flatMap((trip) => trip.stops.map((stop) => ({ shift, trip, stop }))),
    );
    this.visits = d3.group(
      d3.sort(visits, ({ stop }) => stop.instant),
      ({ stop }) => stop.id,
    );
    this.input = d3.select("#find-station").on("input", () => this.find(this.input.property("value")));
    d3.select("#more-stations").on("click", () => this.draw(this.most + STATIONS_AT_A_CLICK));
    d3.selectAll("[data-station]").on("click", ({ currentTarget }) => {
      const id = JSON.parse(currentTarget.dataset.station);
      this.find(this.stations.find((station) => station.id === id).label);
    });
  }

  // Searches as if the reader had typed the text, and brings the answer into view.
  find(text) {
    writeAddress({ station: text || null });
    this.show(text);
    if (text) document.querySelector("#found .heading").scrollIntoView({ block: "nearest" });
  }

  show(text) {
    if (this.input.property("value") !== text) this.input.property("value", text);
    this.found = findStations(this.stations, text);
    d3.select("#found").property("hidden", !text.trim());
    this.draw(STATIONS_AT_FIRST);
  }

  draw(most) {
    this.most = most;
    const { length } = this.found;
    d3.select("#found-count").text(
      length ? `${counted(length, "station")} found. All days and vehicles are shown.` : "No station matches.",
    );
    d3.select("#found .stations")
      .selectAll(".station")
      .data(this.found.slice(0, most), (station) => station.id)
      .join((fresh) =>
        fresh
          .append("article")
          .attr("class", "station")
          .each((station, index, nodes) => this.drawStation(d3.select(nodes[index]), station)),
      );
    d3.select("#more-stations")
      .property("hidden", length <= most)
      .text(`Show ${Math.min(STATIONS_AT_A_CLICK, length - most)} more`);
  }

  drawStation(article, station) {
    const visits = this.visits.get(station.id) ?? [];
    const litres = d3.sum(visits, ({ stop }) => stop.litres);
    const title = article.append("div").attr("class", "summary");
    title.append("h3").attr("class", "typed").text(station.label);
    title
      .append("span")
      .attr("class", !visits.length && station.troubles.length ? "tag bad" : "tag")
      .text(visits.length ? `${counted(visits.length, "stop")}, ${whole(litres)} litres` : "not served");
    if (visits.length) drawVisits(article.append("table"), visits);
    for (const { text, why } of station.troubles) {
      const trouble = article.append("p").attr("class", "trouble typed");
      trouble.append("b").text(text);
      trouble.append("span").text(` ${why}`);
    }
    this.tankList?.drawStation(article, station.id);
  }
}

function drawVisits(table, visits) {
  const titles = ["Day", "Unload", "Vehicle", "Trip", "Litres"];
  if (visits.some(({ stop }) => stop.products)) titles.push("Products");
  table.append("thead").append("tr").selectAll("th").data(titles).join("th").text(String);
  table
    .append("tbody")
    .selectAll("tr")
    .data(visits)
    .join("tr")
    .selectAll("td")
    .data(({ shift, trip, stop }) =>
      [shift.dayName, stop.unload.text, shift.name, trip.trip, whole(stop.litres), stop.products].slice(0, titles.length),
    )
    .join("td")
    .attr("class", "typed")
    .text(String);
}
