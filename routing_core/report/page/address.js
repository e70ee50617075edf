// Keeps what the reader has chosen in the address, after the #, so that a link or a reload shows the same.

// The plan's page in Airflow shows the report in a frame, and lends it the address that the reader sees.
const addressWindow = frameElement?.hasAttribute("data-lends-address") ? parent : window;

const readAddress = () => new URLSearchParams(addressWindow.location.hash.slice(1));

// A value of null takes its name out of the address.
function writeAddress(values) {
  const address = readAddress();
  for (const [name, value] of Object.entries(values)) {
    if (value === null) address.delete(name);
    else address.set(name, value);
  }
  const url = new URL(addressWindow.location.href);
  url.hash = address;
  addressWindow.history.replaceState(null, "", url);
}

// A link to a section would put the section's name in the place of the choices.
d3.selectAll('a[href^="#"]').on("click.address", (event) => {
  event.preventDefault();
  const section = document.querySelector(event.currentTarget.hash);
  section.tabIndex = -1;
  section.focus({ preventScroll: true });
  section.scrollIntoView();
});
