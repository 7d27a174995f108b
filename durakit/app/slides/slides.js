// What Voilà's reveal.js reads as it loads. It calls MathJax 2, which Voilà no longer has.
Object.assign(window, {
  reveal_width: 1280,
  reveal_height: 720,
  reveal_number: "c/t",
  reveal_transition: "none",
  MathJax: { Hub: { getAllJax() {} } },
});

{
  const deck = document.querySelector(".reveal");
  const call = (method, ...args) => postMessage(JSON.stringify({ method, args }), location.origin);
  // The speaker's view (key 83) would run the lesson again, with sliders of its own.
  const settings = { margin: 0, maxScale: 9, center: false, controls: false, touch: false };
  Object.assign(settings, { overview: false, help: false, keyboard: { 83: null } });
  deck.addEventListener("ready", () => {
    call("configure", settings);
    // The deck is hidden until Voilà has loaded, and has no size until then.
    new ResizeObserver(() => call("layout")).observe(deck);
  });

  // A slide that is too full is drawn up to a fifth smaller. Beyond that, it scrolls.
  deck.addEventListener("slidechanged", ({ currentSlide: slide }) => {
    for (const zoom of [1, 0.95, 0.9, 0.85, 0.8]) {
      slide.style.setProperty("--zoom", zoom);
      if (slide.scrollHeight <= slide.clientHeight && slide.scrollWidth <= slide.clientWidth) break;
    }
  });

  // An answer has a slide of its own, after its explorer.
  for (const answer of deck.querySelectorAll("details")) answer.open = true;

  // After a control is used with the mouse, the keys and a clicker turn the slides again.
  const release = () => setTimeout(() => document.activeElement.blur());
  deck.addEventListener("change", release);
  addEventListener("pointerup", (event) => {
    if (!event.target.closest("select, input, textarea, [contenteditable]")) release();
  });
  // A slider that is reached with Tab keeps the keys that move it.
  deck.addEventListener("keydown", (event) => event.defaultPrevented && event.stopPropagation());
}
