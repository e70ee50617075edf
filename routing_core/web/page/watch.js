// Keeps an open page true. Its mode says what a new plan does to it: "follow" turns to that plan, "stay" says
// that there is one, and "retry" waits for the database to come back.

const POLL_MS = 4000;
const { root, shown, mode } = document.body.dataset;
const notice = document.querySelector("#news");

function say(text) {
  if (notice.textContent !== text) notice.textContent = text; // or a screen reader would repeat it
}

async function look() {
  const response = await fetch(`${root}news`, { signal: AbortSignal.timeout(30_000) });
  if (response.status === 401) return say("You are logged out, so this may be out of date. Reload the page.");
  if (mode === "retry") return response.ok && location.reload();
  if (!response.ok) return say(`This may be out of date. ${await response.text()}`);
  const { current, news } = await response.json();
  say(news);
  if (String(current ?? "") === shown) return;
  if (mode === "follow") location.replace(shown ? `${root}?after=${shown}` : root);
  else document.querySelector("#earlier").hidden = false;
}

async function watch() {
  if (!document.hidden) await look().catch(() => say("This may be out of date. Airflow does not answer."));
  setTimeout(watch, POLL_MS);
}

document.querySelector("#plans")?.addEventListener("change", (event) => location.assign(root + event.target.value));
if (mode) setTimeout(watch, POLL_MS);
