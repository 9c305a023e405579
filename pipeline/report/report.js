const choice = document.getElementById("filter");
const notice = document.getElementById("notice");
const bar = document.querySelector("nav");
const all = (selector) => [...document.querySelectorAll(selector)];
const isShown = (part) => !part.closest("[hidden]");
const FILTER_KEYS = ["statements", "paper", "standing", "verdict", "claims"];

// The bar's height depends on how it wraps.
const measureBar = () => document.documentElement.style.setProperty("--bar", `${bar.offsetHeight}px`);

function say(text) {
  notice.value = text;
  measureBar();
}

function filter(query) {
  choice.value = query;
  const isKnown = choice.selectedIndex >= 0;
  if (!isKnown) choice.value = "";
  const { claims, summary } = choice.selectedOptions[0].dataset;
  const chosen = claims && new Set(JSON.parse(claims));
  for (const claim of all(".claim")) claim.hidden = !!chosen && !chosen.has(claim.id);
  for (const part of all("article, section")) part.hidden = !!chosen && !part.querySelector(".claim:not([hidden])");
  document.getElementById("shown").value = summary;
  say(isKnown ? "" : "Nothing matches the filter in this address, so everything is shown.");
}

function queryOfAddress() {
  const asked = new URLSearchParams(location.search);
  const pairs = FILTER_KEYS.filter((key) => asked.has(key)).map((key) => [key, asked.get(key)]);
  return String(new URLSearchParams(pairs));
}

const addressWith = (query, hash) => Object.assign(new URL(location), { search: query, hash });

function target() {
  try {
    return document.getElementById(decodeURIComponent(location.hash.slice(1)));
  } catch {
    return null; // a stray % in the address
  }
}

function focusOn(part) {
  if (part.tabIndex < 0) part.tabIndex = -1;
  part.focus({ preventScroll: true });
}

// The address alone says what is shown. A link to something that the filter hides lifts the filter.
function followAddress() {
  filter(queryOfAddress());
  const wanted = target();
  if (!wanted || (isShown(wanted) && !wanted.parentElement.closest("details:not([open])"))) return;
  wanted.closest("details")?.setAttribute("open", "");
  if (!isShown(wanted)) {
    const lifted = choice.selectedOptions[0].text;
    history.replaceState(null, "", addressWith("", location.hash));
    filter("");
    say(`This link leads outside the filter “${lifted}”, so everything is shown.`);
  }
  wanted.scrollIntoView();
  focusOn(wanted);
}

// Where the reader is: on the address's target if that is in view, or else on the first thing that is.
function place() {
  const isInView = (part) => {
    const { top, bottom } = part.getBoundingClientRect();
    return bottom > bar.getBoundingClientRect().bottom && top < innerHeight;
  };
  if (bar.getBoundingClientRect().top > 0) return undefined; // above the results
  const parts = [target() ?? [], all(".claim"), all("article"), all("section")].flat();
  return parts.find((part) => part.closest("main *") && isInView(part));
}

function nearestClaim(part) {
  const claims = all(".claim").filter(isShown);
  const isLater = (claim) => part.compareDocumentPosition(claim) & Node.DOCUMENT_POSITION_FOLLOWING;
  const beside = claims.filter((claim) => part.closest("article")?.contains(claim));
  return beside.find(isLater) ?? beside.at(-1) ?? claims.find(isLater) ?? claims.at(-1);
}

choice.addEventListener("change", () => {
  const before = place();
  const top = before?.getBoundingClientRect().top;
  const query = choice.value;
  let hash = location.hash;
  filter(query);
  const after = before && (isShown(before) ? before : nearestClaim(before));
  if (target() && !isShown(target())) hash = after?.id ?? "";
  history.pushState(null, "", addressWith(query, hash));
  if (after === before) before && scrollBy(0, before.getBoundingClientRect().top - top);
  else after.scrollIntoView();
});

// Firefox goes back to the old place before the old filter is on, and so misses it.
addEventListener("scrollend", () => history.replaceState({ scrollY }, ""));
addEventListener("popstate", ({ state }) => {
  const before = choice.value;
  followAddress();
  if (state && choice.value !== before) scrollTo(0, state.scrollY);
});

// Skipping to the bar and back leaves the address and the place as they are.
for (const link of all(".skip")) {
  link.addEventListener("click", (event) => {
    event.preventDefault();
    if (link.id !== "return") return choice.focus({ preventScroll: !!link.closest("main") });
    focusOn(place() ?? document.querySelector("main"));
  });
}

async function copy(command, button) {
  try {
    await navigator.clipboard.writeText(command.textContent.trim());
    button.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(command); // a page on plain http has no clipboard
    button.textContent = "Selected";
  }
}

for (const command of all("pre")) {
  const box = Object.assign(document.createElement("div"), { className: "command" });
  const button = Object.assign(document.createElement("button"), { textContent: "Copy", ariaLive: "polite" });
  button.addEventListener("click", () => copy(command, button));
  button.addEventListener("blur", () => (button.textContent = "Copy"));
  command.replaceWith(box);
  box.append(command, button);
}

new ResizeObserver(measureBar).observe(bar);

// Browsers take what lies under the bar to be in view.
document.querySelector("main").addEventListener("focusin", ({ target: focused }) => {
  const isCovered = focused.getBoundingClientRect().top < bar.getBoundingClientRect().bottom;
  if (isCovered && focused.matches(":focus-visible:not([tabindex])")) focused.scrollIntoView();
});

// After a reload, browsers restore the place on the screen, but not that of the keyboard.
const stops = all("a, button, select, summary");
addEventListener("pagehide", () => sessionStorage.setItem(location.href, stops.indexOf(document.activeElement)));
addEventListener("load", () => {
  if (performance.getEntriesByType("navigation")[0]?.type !== "reload") return;
  const stop = stops[sessionStorage.getItem(location.href)];
  const part = stop?.checkVisibility() ? stop : (place() ?? target());
  if (part) focusOn(part);
});

followAddress();
