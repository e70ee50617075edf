// Keeps an open page true. Its mode says how: "follow" turns to each new schedule, "stay" keeps its plan and only
// renews the notices, and "retry" waits for the database to come back. A page with no mode asks nothing.

const POLL_MS = 4000;
const { root, mode, plan, current, version } = document.body.dataset;
const chooser = document.querySelector("#plans");
const shownHtml = new Map();

// The report keeps its filters after the # of this page's address, and they go along to any other plan.
const withFilters = (address) => address + location.hash;

function renew(element, html) {
  if (shownHtml.get(element) === html) return; // or a screen reader would repeat it
  shownHtml.set(element, html);
  element.innerHTML = html; // made by the server's templates, which escape users' text
}

function warn(cause) {
  const notice = Object.assign(document.createElement("p"), { className: "notice fault" });
  notice.textContent = `This page may be out of date. ${cause.replaceAll("`", "")}`;
  renew(document.querySelector("#connection"), notice.outerHTML);
}

async function look() {
  const query = mode === "stay" ? `?plan=${plan}` : "";
  const response = await fetch(`${root}news${query}`, { signal: AbortSignal.timeout(30_000) });
  if (response.status === 401) return warn("You are logged out. Reload it to log in.");
  if (mode === "retry") return response.ok && location.reload();
  if (!response.ok) return warn(await response.text());
  const news = await response.json();
  if (mode === "follow" && news.version !== version) return location.replace(withFilters(`${root}?after=${current}`));
  renew(document.querySelector("#connection"), "");
  renew(document.querySelector("#news"), news.notices_html);
  if (chooser && document.activeElement !== chooser) renew(chooser, news.choices_html);
}

async function watch() {
  if (!document.hidden) await look().catch(() => warn("Airflow does not answer."));
  setTimeout(watch, POLL_MS);
}

chooser?.addEventListener("change", () => location.assign(withFilters(root + chooser.value)));
document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-keeps-filters]")) target.hash = location.hash;
});
// `after` has done its work. Left in the address, it would make the next turn a mere jump within the page.
if (location.search) history.replaceState(null, "", withFilters(location.pathname));
if (window !== top && location.pathname.endsWith("/report")) document.querySelector("nav").hidden = true;
if (mode) setTimeout(watch, POLL_MS);
