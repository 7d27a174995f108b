// Explorers, moved through frames that were drawn when the book was built.
"use strict";

function enliven(explorer) {
  const link = explorer.querySelector(".picture");
  const image = link.querySelector("img");
  const message = explorer.querySelector(".message");
  const reset = explorer.querySelector("button");
  const fields = [...explorer.querySelectorAll("[data-frames]")];
  const frames = new Map(fields.map((field) => [field, JSON.parse(field.dataset.frames)]));

  // A frame has one control away from its start, so the others must go back.
  function show(moved) {
    for (const field of fields) {
      if (field !== moved) field.value = field.dataset.start;
      const row = field.closest(".control");
      row.classList.toggle("moved", field.value !== field.dataset.start);
      if (field.type === "range") {
        const { value } = frames.get(field)[field.value];
        row.querySelector("output").textContent = value;
        field.setAttribute("aria-valuetext", value);
      }
    }
    const field = moved ?? fields[0];
    const frame = frames.get(field)[field.value];
    message.innerHTML = frame.message; // escaped by the library, as for JupyterLab
    link.classList.toggle("absent", !frame.picture);
    if (frame.picture) {
      link.href = image.src = frame.picture;
      // Until the new picture is here, the old one must not pass for it.
      link.classList.toggle("waiting", !image.complete);
    }
  }

  image.addEventListener("load", () => link.classList.remove("waiting"));
  reset.addEventListener("click", () => show(null));
  reset.disabled = false;
  for (const field of fields) {
    const fetchAhead = () => {
      for (const { picture } of frames.get(field)) if (picture) new Image().src = picture;
    };
    for (const touch of ["focus", "pointerdown"]) {
      field.addEventListener(touch, fetchAhead, { once: true });
    }
    field.addEventListener("input", () => show(field));
    field.disabled = false;
  }
}

document.querySelectorAll(".explorer").forEach(enliven);

// A phone hides its scroll bars, so whatever is wider than its box says that it scrolls.
const SCROLLERS = "div.equation, .pst-scrollable-table-container, .scroll, .text_html:not(:has(figure))";
const markScrolling = (box) => box.classList.toggle("scrolls", box.scrollWidth > box.clientWidth + 2);
const resizes = new ResizeObserver((changes) =>
  // In the next frame, since the hint itself resizes the box.
  requestAnimationFrame(() => changes.forEach(({ target }) => markScrolling(target))),
);
document.querySelectorAll(SCROLLERS).forEach((box) => resizes.observe(box));

// Search fetches each page for an excerpt, which browsers refuse to a site opened from a disk.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
