// Totals, and how numbers and vehicles are shown.

const whole = d3.format(",.0f");
const tenths = d3.format(",.1f");
const counted = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;

// Okabe and Ito's colours without yellow, and three of Paul Tol's: distinct to colour-blind readers too.
const COLOURS = [
  "#0072b2",
  "#e69f00",
  "#009e73",
  "#cc79a7",
  "#332288",
  "#d55e00",
  "#56b4e9",
  "#882255",
  "#999933",
];
const colourOf = (shift) => COLOURS[shift.colour % COLOURS.length];

function totals(shifts) {
  const trips = shifts.flatMap((shift) => shift.trips);
  const stops = trips.flatMap((trip) => trip.stops);
  return {
    trips: trips.length,
    stops: stops.length,
    litres: d3.sum(stops, (stop) => stop.litres),
    km: d3.sum(trips, (trip) => trip.km),
  };
}

function totalsText(shifts) {
  const { trips, stops, litres, km } = totals(shifts);
  return `${counted(trips, "trip")}, ${counted(stops, "stop")}, ${whole(litres)} litres, ${tenths(km)} km`;
}
