// The day, terminal and vehicle on show. The three selects hold the state; null stands for all.

const FILTERS = ["day", "terminal", "vehicle"];
const filterForm = document.getElementById("filters");
const optionId = (option) => JSON.parse(option.dataset.id ?? "null");
const chosenOption = (filter) => document.getElementById(filter).selectedOptions[0];

function chosen() {
  return Object.fromEntries(FILTERS.map((filter) => [filter, optionId(chosenOption(filter))]));
}

// Sets some filters, and returns the names of the choices that this plan does not have. Those show all.
function setFilters(ids) {
  return Object.entries(ids).flatMap(([filter, id]) => {
    const select = document.getElementById(filter);
    const index = [...select.options].findIndex((option) => optionId(option) === id);
    select.selectedIndex = Math.max(0, index);
    return index < 0 ? [`${filter} ${id}`] : [];
  });
}

function choose(ids) {
  setFilters(ids);
  filterForm.dispatchEvent(new Event("change"));
}

function toggle(filter, id) {
  choose({ [filter]: chosen()[filter] === id ? null : id });
}

function passes(scope, choice) {
  return FILTERS.every((filter) => choice[filter] === null || choice[filter] === scope[filter]);
}

// Hides the sheets and the changes that are out of scope, and narrows the vehicles to the terminal's.
function applyFilters(choice, shifts) {
  const based = new Set();
  for (const element of document.querySelectorAll("[data-scope]")) {
    const scopes = JSON.parse(element.dataset.scope);
    element.hidden = !scopes.some((scope) => passes(scope, choice));
    for (const scope of scopes) if (scope.terminal === choice.terminal) based.add(scope.vehicle);
  }
  for (const option of document.querySelectorAll("#vehicle [data-id]")) {
    option.hidden = choice.terminal !== null && !option.selected && !based.has(optionId(option));
  }
  const hiddenChanges = d3.selectAll("#changes tr[hidden]").size();
  d3.select("#hidden-changes").text(
    hiddenChanges ? `The filters hide ${counted(hiddenChanges, "change")}.` : "",
  );
  d3.select("#sheets").property("hidden", !shifts.length);
  d3.select("#shown").text(totalsText(shifts));
  d3.select("#print-sheets")
    .property("disabled", !shifts.length)
    .text(`Print ${counted(shifts.length, "sheet")}`);
  const names = FILTERS.map((filter) => chosenOption(filter).text);
  d3.select("#printed-filters").text(`${names.join(" · ")}: ${totalsText(shifts)}`);
}
