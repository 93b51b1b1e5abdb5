// Uses the page as a reader would, and leaves what it saw in <body data-seen>.
"use strict";

/** @type {string[]} */
const problems = [];
addEventListener("error", (e) => problems.push(e.message));
addEventListener("securitypolicyviolation", (e) => problems.push(`tried to load ${e.blockedURI}`));

/** @param {Element} chain */
function picture(chain) {
  const all = (/** @type {string} */ selector) => [...chain.querySelectorAll(`svg ${selector}`)];
  if (/NaN|undefined|Infinity/.test(chain.innerHTML)) problems.push("a shape has no place");
  return {
    worst: all(".worst").map((e) => e.textContent),
    precedences: all(".precedence").map((e) => e.textContent),
    moved: all(".moved").map((e) => e.textContent),
    windows: all(".window").length, bands: all(".dense").length, shapes: all("*").length,
  };
}

/**
 * @param {Element} chain
 * @param {number} index
 */
function explore(chain, index) {
  const click = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (chain.querySelector(selector)).click();
  if (chain.querySelector("[aria-expanded=false]")) click("th button");
  const opened = picture(chain);
  if (index > 0) return { opened };
  click("[name=all]");
  const whole = picture(chain);
  for (const name of ["in", "in", "in", "in", "right", "in", "left", "out"]) click(`[name=${name}]`);
  return { opened, whole, zoomed: picture(chain) };
}

addEventListener("load", async () => {
  const systems = [], cores = [], shown = [];
  for (const folded of document.querySelectorAll(".one-of-many")) {
    await new Promise((resolve) => {
      folded.addEventListener("toggle", resolve);
      folded.querySelector("summary")?.click();
    });
    const chains = [...folded.querySelectorAll(".chains > tbody")];
    const visible = () => chains.filter((chain) => chain.checkVisibility()).length;
    const before = visible();
    for (const button of folded.querySelectorAll(".more")) /** @type {HTMLElement} */ (button).click();
    shown.push([before, visible()]);
    systems.push(chains.map(explore));
    cores.push([...folded.querySelectorAll(".cores > tbody")].map(explore));
  }
  if (document.images.length > 0) problems.push("a name became an element");
  if (document.documentElement.scrollWidth > innerWidth) problems.push("the page is wider than the window");
  document.body.dataset.seen = JSON.stringify({ problems, systems, cores, shown });
});
